class Flow {
  static final boolean DEBUG = false;

  int assignment(boolean p, int n, final int fixed) {
    int a, b, c, d;
    if (p) a = 1; else a = 2;
    if (p && (b = 1) > 0) n = a + b;
    n = b; //! Unassigned
    n = b;
    while (true) { if (p) { c = 1; break; } }
    switch (n) { case 0: d = 1; break; case 1: d = 2; }
    n = c + d; //! Unassigned
    int self = self + 1; //! Unassigned
    switch (n) {
      case 0: int early = 1;
      case 1: n = early; //! Unassigned
    }
    final int once, looped;
    once = 1;
    once = 2; //! Final
    while (p) looped = 1; //! Final
    fixed = 1; //! Final
    return n;
  }

  int endless() { while (!DEBUG) {} }
  int partial(boolean p) { if (p) return 1; } //! MissingReturn
  int unknown() { while (missing) {} } //! UnknownName

  void reachability(int n) {
    if (DEBUG) n++;
    while (DEBUG) n++; //! Unreachable
    do { continue; } while (n > 0);
    switch (n) { default: return; }
    n++; //! Unreachable
    n++;
  }
}

class Finals {
  static final int SET, UNSET; //! Uninitialized
  static { SET = 1; }
  final int x;
  int before = after; //! ForwardReference
  int after;

  Finals() { this.x = 1; }
  Finals(int a) { this(); x = a; } //! Final
  Finals(boolean p) { if (p) return; x = 1; } //! Uninitialized
  void change() { x = 2; } //! Final
}

class Early {
  final int x;
  int y = this.x; //! Unassigned
  Early() { x = 1; }
  static { return; } //! Stray
  { for (;;) {} } //! Unreachable
}
