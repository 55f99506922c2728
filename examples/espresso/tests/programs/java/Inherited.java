interface Left {}
interface Right {}
interface Pair extends Left, Right {}
interface GivesLeft { Left give(); }
interface GivesRight { Right give(); }
interface GivesPair { Pair give(); }
interface Takes { Pair give(int n); }

interface Three extends GivesLeft, GivesRight, GivesPair {}
interface Two extends GivesLeft, GivesRight {} //! Override
interface Overloaded extends GivesLeft, GivesRight, Takes {} //! Override

abstract class Base { public abstract Pair give(); }
abstract class Mixed extends Base implements GivesLeft, GivesRight {
  Pair own = give();
  Pair of(Three three) { return three.give(); }
}
