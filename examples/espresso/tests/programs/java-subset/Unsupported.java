import Io; //! Unsupported

interface Shape { int area(); } //! Unsupported
class Square implements Shape {} //! Unsupported
abstract class Figure {} //! Unsupported

class Members {
  static int count; //! Unsupported
  private int secret; //! Unsupported
  final int fixed = 1; //! Unsupported
  protected Members() {} //! Unsupported
  abstract void draw(); //! Unsupported
  static { count = 1; } //! Unsupported

  void statements(int n) {
    final int k = 1; //! Unsupported
    switch (n) { case 1: break; } //! Unsupported
    n = Members.count; //! Unsupported
  }
}
