package org.regatta;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLEncoder;
import java.util.Properties;

final class Authority {
  static Properties lookUp(String register, String key) throws RegattaException {
    Properties answer = new Properties();
    try {
      URL url = new URL("http", "127.0.0.1", 8500, "/registers/" + register + "?key=" + URLEncoder.encode(key, "UTF-8"));
      try (InputStream body = url.openStream()) {
        answer.load(body);
      }
    } catch (IOException e) {
      throw new RegattaException("Lookup of " + key + " failed", e);
    }
    return answer;
  }
}
