class Expressions {
  byte small = 100 + 27;
  byte large = 100 + 28; //! Mismatch
  char letter = small; //! Mismatch
  float mixed = 2L * 0.5f;
  int narrowed = 2L * 3; //! Mismatch
  short sum = small + small; //! Mismatch
  int shifted = 1 << 2L;
  String joined = 2.5 + "s" + true + null;
  boolean less = 0.5f < 5 && 'a' == 97 ^ false;
  double masked = 1.5 & 1; //! Operand
  boolean ordered = true < false; //! Operand
  boolean same = "s" == this; //! Operand
  boolean negated = !1; //! Operand
  int truncated = (int) 1.5 + (char) 65;
  boolean cast = (boolean) 1; //! InvalidCast
  String down = (String) (Object) this;
  String across = (String) this; //! InvalidCast
  byte chosen = less ? small : 1;
  int neither = less ? 1 : false; //! Mismatch
  int[][] grid = {{1, 'c'}, {}, null};
  int[] flat = {{1}}; //! Mismatch
  long[] wide = new int[3]; //! Mismatch
  Object[] rows = new int[2][small];
  int cell = grid[0][1L]; //! Mismatch
  int early = late; //! ForwardReference
  int late = grid.length + this.early;

  Expressions() {
    small += 1.5;
    joined += 1;
    less += 1; //! Operand
    less++; //! Operand
    grid.length = 1; //! Final
    grid[grid.length - 1] = flat;
    1 = 2; //! NotAVariable
  }
}
