// A `byte` takes the `?:` only where its condition is a constant that holds.
class Constants {
  byte floatZero = 1 / -0.0f < 0 && 1 / (float) -1e-50 < 0 ? 1 : 1000;
  byte doubleZero = 1 / 0.0 > 0 && 1 / -0.0 < 0 ? 1 : 1000;
  byte sum = 1 / (-0.0 + 0) < 0 ? 1 : 1000; //! Mismatch
  byte rounded = (long) (float) 0x4000004000000001L == 0x4000008000000000L ? 1 : 1000;
  byte edges = "" + 1.0 / 0 + -1f / 0 + 0f / 0 == "Infinity-InfinityNaN" ? 1 : 1000;
  byte exponents = "" + 1e7 + 9.9e-4f + 1.4e-45f == "1.0E79.9E-41.4E-45" ? 1 : 1000;
  byte widened = "" + 0.1f + (double) 0.1f == "0.10.10000000149011612" ? 1 : 1000;
  byte letters = "" + '\n' + '\\' + (char) 0xd800 == "\n\\\ud800" ? 1 : 1000;
  byte halves = "\ud800" == "\ud801" ? 1 : 1000; //! Mismatch
  \u0063har \uuu0061 = '\uu0041', b = a\u200b, c = '\u005c\u005c'\u003b
  int parenthesized = (Math).abs(1); //! NotAValue
}
