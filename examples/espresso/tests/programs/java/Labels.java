class Labels {
  void names(boolean p, int n) {
    n: while (p) { n++; continue n; }
    a: b: for (;;) { if (p) continue b; break a; }
    a: { a: n++; } //! Duplicate
    break a; //! UnknownLabel
    a: { continue a; } //! Stray
    a: b: while (p) continue a; //! Stray
    a: { break; } //! Stray
  }

  int endless() { a: for (;;) for (;;) continue a; }
  int broken() { a: for (;;) for (;;) break a; } //! MissingReturn
  int continued(boolean p) { a: do for (;;) continue a; while (p); } //! MissingReturn

  void reachability(boolean p, int n) {
    a: { if (p) break a; return; }
    a: { break a; n++; } //! Unreachable
    a: return;
    n++; //! Unreachable
  }

  void assignment(boolean p, int n) {
    int both, one, stepped;
    a: { if (p) { both = 1; break a; } both = one = 2; }
    n = both;
    n = one; //! Unassigned
    a: for (; p; stepped++) { while (p) continue a; stepped = 1; } //! Unassigned
    final int left, looped;
    a: for (;;) for (;;) { left = 1; break a; }
    a: for (;;) for (;;) { looped = 1; continue a; } //! Final
  }
}
