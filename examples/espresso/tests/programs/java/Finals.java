class Loops {
  void after() {
    final int once;
    while (true) { if (true) break; once = 1; }
    once = 2; //! Final
  }

  void fresh(boolean p, int n) {
    while (p) { final int each; while (p) n++; each = 1; }
    while (p) switch (n) { case 0: final int each; break; case 1: each = 1; }
  }

  void eachMistakeIsReportedOnce(boolean p, int n, final int fixed) {
    final int once;
    while (p) {
      int none;
      n = none; //! Unassigned
      fixed = 1; //! Final
      once = 1; //! Final
      once = 2; //! Final
    }
  }
}

class Initializers {
  static boolean verbose;
  final int shadowed; //! Uninitialized
  static { int spare; if (verbose) spare = 1; }
  { final int unused, shadowed; shadowed = 1; }
  { int spare; if (verbose) spare = 1; spare++; } //! Unassigned
}
