public class Io {
  public static void print(boolean value) {}
  public static void print(byte value) {}
  public static void print(short value) {}
  public static void print(char value) {}
  public static void print(int value) {}
  public static void print(long value) {}
  public static void print(float value) {}
  public static void print(double value) {}
  public static void print(String value) {}
  public static void print(Object value) {}
  public static void println(boolean value) {}
  public static void println(byte value) {}
  public static void println(short value) {}
  public static void println(char value) {}
  public static void println(int value) {}
  public static void println(long value) {}
  public static void println(float value) {}
  public static void println(double value) {}
  public static void println(String value) {}
  public static void println(Object value) {}
  public static void println() {}
  public static int readInt() {}
  public static long readLong() {}
  public static float readFloat() {}
  public static double readDouble() {}
  public static String readString() {}
  public static void exit() {}
}
