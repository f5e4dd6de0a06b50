import java.net.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.Callable;

public class Faults {
  static int recurse() { return recurse() + 1; }
  static ServerSocket listen(int port) throws Exception { return new ServerSocket(port, 1, InetAddress.getLoopbackAddress()); }
  static void provoke(String name, Callable<Object> run) {
    try { run.call(); } catch (Throwable error) { System.out.println(name + "\t" + error.toString().split("\n")[0]); }
  }

  public static void main(String[] arguments) {
    String nothing = null;
    provoke("missing file", () -> Files.readString(Path.of("absent.txt")));
    provoke("read a folder", () -> Files.readString(Path.of("folder")));
    provoke("file as folder", () -> Files.list(Path.of("plain.txt")));
    provoke("folder exists", () -> Files.createDirectory(Path.of("folder")));
    provoke("folder not empty", () -> Files.deleteIfExists(Path.of("folder")));
    provoke("closed file", () -> { var file = new java.io.FileInputStream("plain.txt"); file.close(); return file.read(); });
    provoke("port taken", () -> listen(listen(0).getLocalPort()));
    provoke("refused", () -> { var server = listen(0); server.close(); return new Socket(server.getInetAddress(), server.getLocalPort()); });
    provoke("null member", () -> nothing.length());
    provoke("unknown method", () -> String.class.getMethod("launch"));
    provoke("missing module", () -> Class.forName("Absent"));
    provoke("recursion", Faults::recurse);
    provoke("divide by zero", () -> 1 / arguments.length);
    provoke("index", () -> arguments[5]);
    provoke("not a number", () -> Integer.parseInt("abc"));
    provoke("few arguments", () -> String.class.getMethod("charAt", int.class).invoke("a"));
    provoke("bad regex", () -> java.util.regex.Pattern.compile("(a"));
    provoke("bad date", () -> java.time.LocalDate.parse("soon"));
    provoke("bad url", () -> new URI("http://["));
    provoke("bad utf8", () -> java.nio.charset.StandardCharsets.UTF_8.newDecoder().decode(java.nio.ByteBuffer.wrap(new byte[] {-1})));
    provoke("bad base64", () -> Base64.getDecoder().decode("****"));
    provoke("bad zlib", () -> new java.util.zip.GZIPInputStream(new java.io.FileInputStream("plain.txt")));
    provoke("frozen", () -> List.of().add(1));
    provoke("negative size", () -> new int[-1]);
  }
}
