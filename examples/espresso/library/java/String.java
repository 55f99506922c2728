public final class String {
  public String() {}
  public String(String original) {}
  public String(char[] letters) {}
  public String(char[] letters, int start, int count) {}
  public String(byte[] bytes) {}
  public String(byte[] bytes, int high) {}
  public String(byte[] bytes, int start, int count) {}
  public String(byte[] bytes, int high, int start, int count) {}
  public String(int[] codePoints, int start, int count) {}
  public char charAt(int index) {}
  public int compareTo(String other) {}
  public String concat(String other) {}
  public boolean contains(String part) {}
  public boolean endsWith(String suffix) {}
  public boolean equalsIgnoreCase(String other) {}
  public int indexOf(int letter) {}
  public int indexOf(int letter, int start) {}
  public int indexOf(String part) {}
  public int indexOf(String part, int start) {}
  public String intern() {}
  public boolean isEmpty() {}
  public int lastIndexOf(int letter) {}
  public int lastIndexOf(int letter, int start) {}
  public int lastIndexOf(String part) {}
  public int lastIndexOf(String part, int start) {}
  public int length() {}
  public String replace(char from, char to) {}
  public String replace(String from, String to) {}
  public String[] split(String pattern) {}
  public String[] split(String pattern, int limit) {}
  public boolean startsWith(String prefix) {}
  public boolean startsWith(String prefix, int start) {}
  public String substring(int start) {}
  public String substring(int start, int end) {}
  public char[] toCharArray() {}
  public String toLowerCase() {}
  public String toUpperCase() {}
  public String trim() {}
  public static String valueOf(boolean value) {}
  public static String valueOf(char value) {}
  public static String valueOf(int value) {}
  public static String valueOf(long value) {}
  public static String valueOf(float value) {}
  public static String valueOf(double value) {}
  public static String valueOf(char[] value) {}
  public static String valueOf(char[] value, int start, int count) {}
  public static String valueOf(Object value) {}
}
