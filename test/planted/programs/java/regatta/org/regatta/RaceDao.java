package org.regatta;

import java.io.File;
import java.io.IOException;
import java.time.LocalTime;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

public class RaceDao {
  private final Element root;

  public RaceDao(String race) throws RegattaException {
    File file = new File("races", race.concat(".xml"));
    try {
      root = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(file).getDocumentElement();
    } catch (IOException | SAXException | ParserConfigurationException e) {
      throw new RegattaException("Unable to load race " + race, e);
    }
  }

  public LocalTime getStart() {
    return LocalTime.parse(root.getAttribute("start"));
  }

  public TreeMap<String, Element> findEntries() {
    TreeMap<String, Element> entries = new TreeMap<>();
    NodeList nodes = root.getElementsByTagName("entry");
    for (int i = 0; i < nodes.getLength(); i++) {
      Element entry = (Element) nodes.item(i);
      entries.put(entry.getAttribute("sail"), entry);
    }
    return entries;
  }

  public Element findEntry(String sail) {
    Element entry = findEntries().get(sail);
    if (entry == null) {
      throw new NoSuchElementException("No entry with sail number " + sail);
    }
    return entry;
  }
}
