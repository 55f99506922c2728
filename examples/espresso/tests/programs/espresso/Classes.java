import Randon; //! UnknownClass
import Random;

interface Named { int LIMIT = 3; String name(); }
interface Counted { int name(); }
interface Limited { int LIMIT = 4; }
interface Titled extends Named {}
class Plain { public String name() { return "plain"; } }
final class Leaf {}

class Diamond extends Plain implements Named, Titled { int twice = LIMIT * 2; Random random; }
class Plain {} //! Duplicate
class Branch extends Leaf {} //! FinalClass
class Confused extends Named {} //! NotAClass
class Reversed implements Plain {} //! NotAnInterface
class Egg extends Hen {}
class Hen extends Egg {} //! Cycle
class Lazy implements Titled {} //! Unimplemented
abstract class Torn implements Named, Counted {} //! ResultClash
abstract class Crowded implements Named, Limited {} //! Duplicate
final abstract class Neither {} //! Modifier

// What an unknown parent might have provided is not asked for.
class Orphan extends Missing implements Named { //! UnknownClass
  int size() { inherited(field); return super.size() + this.other; }
  Plain upward = new Orphan();
}

class Members {
  int count;
  long count; //! Duplicate
  final int unset; //! Uninitialized
  void nothing; //! VoidValue
  Missing a, b; //! UnknownClass
  public private int both; //! Modifier
  static static int twice; //! Modifier
  void run() {}
  int run() { return 0; } //! Duplicate
  void bodiless(); //! Body
  abstract void misplaced(); //! Unimplemented
  void same(int x, long x) {} //! Duplicate
  Member(int x) {} //! ConstructorName
}

class Base {
  int shared;
  Base(int size) {}
  private Base(String secret) {}
  final void fixed() {}
  static void common() {}
  public void open() {}
  public void narrowed() {}
  private final void own() {}
  int value() { return 0; }
}

class Derived extends Base {
  int shared; //! Duplicate
  Derived() {} //! NoOverload
  Derived(int size) { super(size); }
  Derived(String secret) { super(secret); } //! Private
  Derived(char c) { this(value()); } //! StaticContext
  Derived(long l) { this(1.0f); }
  Derived(float f) { this(1L); } //! Cycle
  void fixed() {} //! Override
  void common() {} //! Override
  private void open() {} //! Override
  void narrowed() {}
  void own() {}
  long value() { return 0; } //! Override
}

class Implicit extends Base {} //! NoOverload
