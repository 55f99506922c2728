import Io;

public class System {
  public static Io out;
  public static Io in;
  public static void exit() {}
}
