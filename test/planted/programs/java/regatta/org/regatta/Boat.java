package org.regatta;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.LocalTime;
import java.util.Objects;

public class Boat {
  private final String sail;
  private final String design;

  public Boat(String sail, String design) throws RegattaException {
    if (!sail.matches("[A-Z]{3}-[0-9]+")) {
      throw new RegattaException("Malformed sail number: " + sail);
    }
    this.sail = sail;
    this.design = Objects.requireNonNull(design, "design");
  }

  public String getSail() {
    return sail;
  }

  public int correctedSeconds(LocalTime start, LocalTime finish) throws RegattaException {
    Duration elapsed = Duration.between(start, finish);
    if (elapsed.isNegative()) {
      throw new RegattaException(sail + " finished at " + finish + ", before the start");
    }
    BigDecimal yardstick = new BigDecimal(Authority.lookUp("yardsticks", design).getProperty("number"));
    return BigDecimal.valueOf(elapsed.toMillis()).divide(yardstick, 0, RoundingMode.HALF_UP).intValueExact();
  }
}
