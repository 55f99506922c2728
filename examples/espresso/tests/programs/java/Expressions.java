interface Limits { int SMALL = Later.BASE + 1; String NAME = "a" + 'b'; }

class Later { static final int BASE = 126; }

class Expressions {
  void conversions(byte b, char c, int i, Object o, String s, int[] a, Limits l) {
    c = b; //! Mismatch
    b += 1.5; b = Limits.SMALL; c = i > 0 ? c : 0;
    b = Limits.SMALL + 1; //! Mismatch
    b = l.SMALL; //! Mismatch
    i += s; //! Operand
    o = s; o = a; o = 1; s = null; o += s; i = (int) o; a = a.clone();
    i = a[1L]; //! Mismatch
    l = (Limits) new Later();
    l = (Limits) s; //! InvalidCast
    if (s instanceof Later) {} //! InvalidCast
    if (o == 1) {} //! Operand
    long[][] rows = {{1, 'a'}, {}};
    int single = {1}; //! Mismatch
    { int i; } //! Duplicate
    switch (s) {
      case Limits.NAME:
      case "ab": //! Duplicate
      case s: //! NotConstant
    }
  }

  void take(long a, Object b) {}
  void take(Object a, long b) {}

  void calls(Object o) {
    take(1, "s"); take(true, 1);
    take(1, 1); //! Ambiguous
    take(true); //! NoOverload
    o.clone(); //! Exception
    System.out.println("s".substring(1).length() + Math.abs(-1));
  }
}
