import Io; //! UnknownClass

interface Shape { int SIDES = 0; Object copy(); static void reset() {} }
interface Solid { int SIDES = 3; }
interface Blank { int none; } //! Uninitialized
interface Guarded { protected void f(); } //! Modifier
private class Hidden {} //! Modifier
class Twice implements Solid, Solid {} //! Duplicate

class Base {
  int size;
  private int secret;
  protected void grow() {}
  Object copy() { return this; }
  int peek(Derived d) { return d.secret; } //! Private
}

class Derived extends Base {
  String size;
  void grow() {} //! Override
  Derived copy() { return this; }
  public int toString() { return 0; } //! Override
}

class Weak extends Base implements Shape {} //! Override

abstract class Both implements Shape, Solid {
  int sides() { return SIDES; } //! Ambiguous
  void statics(Shape s) {
    Shape.reset();
    s.reset(); //! StaticContext
    reset(); //! StaticContext
  }
}

abstract class Unnamed { public abstract String toString(); }
class Nameless extends Unnamed implements Solid {} //! Unimplemented
