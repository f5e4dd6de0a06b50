package acme.pay;

/** Stands for a library that Sheaf has never heard of. */
public class Gateway {
  public static void send(int cents) {
    connect(cents);
  }

  static void connect(int cents) {
    if (cents > 0) throw new IllegalStateException("the gateway refused");
  }
}
