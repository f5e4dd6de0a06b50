package org.regatta;

public class RegattaException extends Exception {
  public RegattaException(String message) {
    super(message);
  }

  public RegattaException(String message, Exception cause) {
    super(message, cause);
  }
}
