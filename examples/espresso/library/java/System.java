public final class System {
  private System() {}
  public static final PrintStream out = null;
  public static final PrintStream err = null;
  public static void arraycopy(Object from, int start, Object to, int at, int length) {}
  public static long currentTimeMillis() {}
  public static void exit(int status) {}
  public static long nanoTime() {}
}
