public class Integer {
  public Integer(int value) {}
  public Integer(String digits) {}
  public static int parseInt(String digits) {}
  public int intValue() {}
}
