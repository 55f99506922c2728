class Statements {
  boolean hidden;

  int run(int count) {
    if (hidden) { int hidden = 1; hidden++; } else hidden = false;
    for (int i = 0, j = i; i < count; i++) { if (j > i) break; else continue; }
    i = 1; //! UnknownName
    { long once = 1; }
    float once = 2;
    { int once; } //! Duplicate
    int count; //! Duplicate
    while (count) ; //! Mismatch
    do count--; while (1); //! Mismatch
    break; //! Stray
    void nothing; //! VoidValue
    switch (count) {} //! Unsupported
    final int fixed = 1; //! Unsupported
    return 1L; //! Mismatch
  }

  void stop() {
    return stop(); //! Mismatch
  }
}
