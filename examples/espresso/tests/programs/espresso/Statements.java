class Statements {
  static {
    return; //! Stray
  }

  int loops(int n) {
    for (int i = 0, j = 1; i < n; i++, j++) { int i; if (n > 0) break; else continue; }
    do { int n; } while (false);
    i = 0; //! UnknownName
    int n; //! Duplicate
    while (n) {} //! Mismatch
    break; //! Stray
    return; //! Mismatch
  }

  void switches(byte b, String s, double d) {
    switch (s) { case "a": case "a" + "b": break; default: }
    switch (b) {
      case 1: case 'a': break;
      case 3 - 2: //! Duplicate
      case 300: //! Mismatch
      case b: //! NotConstant
      case unknown: //! UnknownName
      default: continue; //! Stray
      default: //! Duplicate
    }
    switch (d) { case 1.5: } //! Mismatch
    switch (missing) { case 1: } //! UnknownName
    return 1; //! Mismatch
  }
}
