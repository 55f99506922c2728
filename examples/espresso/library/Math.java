public class Math {
  public static final double E = 2.718281828459045;
  public static final double PI = 3.141592653589793;
  public static int abs(int a) {}
  public static long abs(long a) {}
  public static float abs(float a) {}
  public static double abs(double a) {}
  public static int max(int a, int b) {}
  public static long max(long a, long b) {}
  public static float max(float a, float b) {}
  public static double max(double a, double b) {}
  public static int min(int a, int b) {}
  public static long min(long a, long b) {}
  public static float min(float a, float b) {}
  public static double min(double a, double b) {}
  public static double acos(double a) {}
  public static double asin(double a) {}
  public static double atan(double a) {}
  public static double cbrt(double a) {}
  public static double ceil(double a) {}
  public static double cos(double a) {}
  public static double cosh(double a) {}
  public static double exp(double a) {}
  public static double expm1(double a) {}
  public static double floor(double a) {}
  public static double log(double a) {}
  public static double log10(double a) {}
  public static double log1p(double a) {}
  public static double rint(double a) {}
  public static double sin(double a) {}
  public static double sinh(double a) {}
  public static double sqrt(double a) {}
  public static double tan(double a) {}
  public static double tanh(double a) {}
  public static double toDegrees(double a) {}
  public static double toRadians(double a) {}
  public static double atan2(double a, double b) {}
  public static double hypot(double a, double b) {}
  public static double IEEEremainder(double a, double b) {}
  public static double pow(double a, double b) {}
  public static double random() {}
  public static int round(float a) {}
  public static long round(double a) {}
  public static float nextDown(float a) {}
  public static double nextDown(double a) {}
  public static float nextUp(float a) {}
  public static double nextUp(double a) {}
  public static float signum(float a) {}
  public static double signum(double a) {}
  public static float ulp(float a) {}
  public static double ulp(double a) {}
  public static float copySign(float a, float b) {}
  public static double copySign(double a, double b) {}
  public static float fma(float a, float b, float c) {}
  public static double fma(double a, double b, double c) {}
  public static int getExponent(float a) {}
  public static int getExponent(double a) {}
  public static float nextAfter(float a, double b) {}
  public static double nextAfter(double a, double b) {}
  public static float scalb(float a, int b) {}
  public static double scalb(double a, int b) {}
  public static int addExact(int a, int b) {}
  public static long addExact(long a, long b) {}
  public static int floorDiv(int a, int b) {}
  public static long floorDiv(long a, long b) {}
  public static int floorMod(int a, int b) {}
  public static long floorMod(long a, long b) {}
  public static int multiplyExact(int a, int b) {}
  public static long multiplyExact(long a, long b) {}
  public static int subtractExact(int a, int b) {}
  public static long subtractExact(long a, long b) {}
  public static int absExact(int a) {}
  public static long absExact(long a) {}
  public static int decrementExact(int a) {}
  public static long decrementExact(long a) {}
  public static int incrementExact(int a) {}
  public static long incrementExact(long a) {}
  public static int negateExact(int a) {}
  public static long negateExact(long a) {}
  public static int toIntExact(long a) {}
}
