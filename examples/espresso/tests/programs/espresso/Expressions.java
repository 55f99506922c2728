interface Pet {}
class Animal { int legs; private int secret; static int count; final int[] ids = new int[2]; }
class Cat extends Animal implements Pet {}
class Dog extends Animal implements Pet {}
class Stone {}

class Overloads {
  static boolean f(int a, long b) {}
  static String f(long a, int b) {}
  static int g(Animal a) {}
  static String g(Cat c) {}
  int instance() {}

  static void calls(Cat cat, Dog dog, byte b) {
    boolean first = f(1, 2L);
    String specific = g(cat), ofNull = g(null);
    int general = g(dog);
    f(b, b); //! Ambiguous
    g(1); //! NoOverload
    h(); //! UnknownName
    instance(); //! StaticContext
    g(unknown); //! UnknownName
    Object self = this; //! StaticContext
    new Pet(); //! Instantiation
    new Stone(1); //! NoOverload
  }
}

class Operators {
  void numbers(byte b, char c, int i, long l, double d, String s) {
    c = b; b = 127; b = -128; c = 65535; b = (int) 2.5; b = 'a'; b = -1 >>> 28; b = 0xFFFFFFFF;
    i = -2147483648; i = b << l; b += 1; s += null; s = i + s; l = i & l;
    b = 128; //! Mismatch
    c = -1; //! Mismatch
    b = 1 / 0; //! Mismatch
    i = 1L; //! Mismatch
    b = b + b; //! Mismatch
    b = -b; //! Mismatch
    i += d; //! Operand
    l &= i; //! Operand
    d <<= 1; //! Operand
    i = ~d; //! Operand
    s = null; //! Mismatch
    s = s + numbers(b, c, i, l, d, s); //! Operand
    i = s.length() + s.charAt(0);
    s.charAt(d); //! NoOverload
    (i + 1)++; //! NotAVariable
    s++; //! Operand
    final int fixed = 1;
    fixed = 2; //! Final
    b = fixed; //! Mismatch
  }

  void objects(Animal animal, Cat cat, Dog dog, Stone stone, Pet pet, boolean b) {
    animal = b ? cat : dog; pet = b ? cat : dog; cat = b ? null : cat;
    int legs = (b ? cat : dog).legs + Animal.count + cat.count;
    cat = (Cat) animal; cat = (Cat) pet; b = animal == cat; b = stone instanceof Cat;
    cat = b ? cat : dog; //! Mismatch
    legs = b ? 1 : cat; //! Mismatch
    dog = (Dog) cat; //! InvalidCast
    pet = (Pet) stone; //! InvalidCast
    b = cat == stone; //! Operand
    b = legs instanceof Cat; //! Operand
    legs = cat.secret; //! Private
    legs = Animal.legs; //! StaticContext
    legs = cat.leg; //! UnknownName
    animal = Animal; //! NotAValue
    cat.ids[0] = 1;
    cat.ids[0]++; //! Final
  }

  void arrays(int[] row, int grid[][], Cat[] cats) {
    Animal[] animals = cats;
    grid = new int[][] { row, { 1, 'c' }, {}, null };
    grid = new int[2L][]; row = grid[row.length];
    long[] wide = row; //! Mismatch
    Object object = row; //! Mismatch
    row = new int[] { 1, 2.0 }; //! Mismatch
    row = new int[] { { 1 } }; //! Mismatch
    row = new int[true]; //! Mismatch
    row[0][0] = 1; //! NotAnArray
    row.length = 1; //! Final
    cats = new Kat[] { null, 1 }; //! UnknownClass
  }
}
