package org.regatta;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.MessageFormat;
import java.time.LocalTime;
import java.time.Year;
import java.util.Arrays;
import java.util.Collection;
import org.w3c.dom.Element;

public class RaceOffice {
  private final RaceDao dao;

  public RaceOffice(RaceDao dao) {
    this.dao = dao;
  }

  public void enter(String sail, String design, int season) throws RegattaException {
    Boat boat = new Boat(sail, design);
    if (dao.findEntries().containsKey(boat.getSail())) {
      throw new IllegalStateException(sail + " is already entered");
    }
    Year expiry = Year.parse(Authority.lookUp("certificates", sail).getProperty("expires"));
    if (expiry.isBefore(Year.of(season))) {
      throw new RegattaException("The certificate of " + sail + " ran out in " + expiry);
    }
    post(sail, "{0} starts at {1}", boat.getSail(), dao.getStart());
  }

  public void recordFinish(String sail, String time) throws RegattaException {
    int seconds = toBoat(dao.findEntry(sail)).correctedSeconds(dao.getStart(), LocalTime.parse(time));
    post(sail, "{0} finished in {1,number,integer} s", sail, seconds);
  }

  public void penalise(String sail, int places) throws RegattaException {
    int[] times = standings();
    int rank = Arrays.binarySearch(times, score(dao.findEntry(sail)));
    int lowered = Math.min(rank + places, times.length - 1);
    post("protest", "{0} drops from {1,number} s to {2,number} s", sail, times[rank], times[lowered]);
  }

  public void publishResults() throws RegattaException {
    int[] times = standings();
    post("results", "Won in {0}, by {1,number,integer} s", LocalTime.ofSecondOfDay(times[0]), times[1] - times[0]);
  }

  private int[] standings() throws RegattaException {
    Collection<Element> entries = dao.findEntries().values();
    int[] times = new int[entries.size()];
    int next = 0;
    for (Element entry : entries) {
      times[next++] = score(entry);
    }
    Arrays.sort(times);
    return times;
  }

  private int score(Element entry) throws RegattaException {
    return toBoat(entry).correctedSeconds(dao.getStart(), LocalTime.parse(entry.getAttribute("finish")));
  }

  private static Boat toBoat(Element entry) throws RegattaException {
    return new Boat(entry.getAttribute("sail"), entry.getTextContent());
  }

  private static void post(String notice, String pattern, Object... values) {
    try {
      Files.writeString(Path.of(System.getenv("DATA"), notice), MessageFormat.format(pattern, values));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
