class Cat extends Animal {
  String legs;
  Cat() { this(4); }
  Cat(int count) { super(count); legs = "four"; super.legs = count; }
  Cat(boolean tame) { super(tame); } //! NoOverload
  Cat(char unused) {} //! NoOverload
  Cat(float unused) { super(age); } //! StaticContext
  Cat mate() { return this; }
  int name() { return 1; } //! Override
  int weight() { return 1; } //! Override
}

class Dog extends Animal {} //! NoOverload

public class Animal {
  int legs, age;
  int legs; //! Duplicate
  Animal(int legs) { this.legs = legs; }
  Animal(int other) {} //! Duplicate
  Beast(long legs) {} //! ConstructorName
  Animal mate() { return null; }
  String name() { return toString(); }
  public int weight() { return name().length(); }
  void feed(int a, long b) {}
  void feed(long a, int b) {}
}

class Zoo {
  Animal any = true ? new Cat() : (Dog) null;
  Cat cat = any; //! Mismatch
  String legs = cat.mate().legs;
  int tail = cat.tail; //! UnknownName
  Bird bird; //! UnknownClass
  static int visitors; //! Unsupported
  Zoo() {
    any.feed(1, 2L);
    any.feed(1, 2); //! Ambiguous
    Zoo.open(); //! Unsupported
    any.pet(); //! UnknownName
  }
}

class Cage {}
class Cage { Cage(int size) {} } //! Duplicate
class Hen { Hen(int eggs) { this(); } Hen() { this(1); } } //! Cycle
class Egg extends Egg {} //! Cycle
class Word extends String {} //! FinalClass
interface Pet {} //! Unsupported
