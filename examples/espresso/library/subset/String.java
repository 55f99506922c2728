public class String {
  public String() {}
  public String(String original) {}
  public char charAt(int index) {}
  public int length() {}
}
