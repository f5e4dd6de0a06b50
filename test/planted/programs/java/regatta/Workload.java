package launcher;

import java.util.*;
import org.regatta.*;

class Workload {
  static final List<Main.Scenario> SCENARIOS =
      List.of(
          random -> office(random).enter("NED-" + (100 + random.nextInt(900)), "Solo", 2022 + random.nextInt(4)),
          random -> office(random).recordFinish(sail(random), "15:" + (10 + random.nextInt(50))),
          random -> office(random).penalise(sail(random), 1 + random.nextInt(3)),
          random -> office(random).publishResults());

  static RaceOffice office(Random random) throws RegattaException {
    return new RaceOffice(new RaceDao(random.nextBoolean() ? "harbour" : "island"));
  }

  static String sail(Random random) {
    return List.of("GBR-4102", "IRL-88", "FRA-730").get(random.nextInt(3));
  }
}
