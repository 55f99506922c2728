#!/usr/bin/env python3
"""Seeded small programs, each family aimed at one part of Java's rules. Many are wrong.

gencases.py FAMILY COUNT FOLDER [SEED]      writes FOLDER/FAMILY-0.java and so on
"""

import sys
from collections.abc import Callable
from pathlib import Path
from random import Random

import genjava

NUMERIC = ["byte", "short", "char", "int", "long", "float", "double"]
CLASSES = ["Object", "String", "A", "B", "C", "F", "I", "J", "K"]
ARRAYS = ["int[]", "long[]", "Object[]", "A[]", "B[]", "C[]", "I[]", "K[]", "F[]", "int[][]"]
TYPES = [*NUMERIC, "boolean", *CLASSES, *ARRAYS]
HIERARCHY = """interface I { int i(); } interface J extends I {} interface K {}
class A { int a; } class B extends A implements J { public int i() { return 0; } }
class C extends A implements I { public int i() { return 1; } } final class F implements K {}
"""
ARITHMETIC = ["+", "-", "*", "/", "%"]
BITWISE = ["<<", ">>", ">>>", "&", "|", "^"]
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
LITERALS = ["1", "-1", "127", "128", "40000", "70000", "'a'", "1L", "1f", "1.0", "null", '"s"']


def mutants(rng: Random) -> str:
    return genjava.mutant(genjava.program(2, rng.randrange(1 << 30)), rng)


class Flow:
    """Statements that jump, and that assign and read `x`."""

    def __init__(self, rng: Random, exit: str, reads: bool) -> None:
        self.rng, self.exit, self.reads = rng, exit, reads

    def condition(self, depth: int) -> str:
        if depth == 0 or self.rng.random() < 0.5:
            leaves = ["p", "p", "p", "true", "false", "YES", "1 > 2", "(x = 1) > 0"]
            return self.rng.choice(leaves + ["x > 0"] * self.reads)
        a, b, c = (self.condition(depth - 1) for _ in range(3))
        forms = [f"!({a})", f"{a} && {b}", f"{a} || {b}", f"{a} ? {b} : {c}", f"({a}) & ({b})"]
        return f"({self.rng.choice(forms)})"

    def statement(self, depth: int, jumps: list[str]) -> str:
        rng = self.rng
        if depth == 0 or rng.random() < 0.2:
            simple = ["x = 1;", "x = 1;", "n++;", ";", self.exit, *jumps, *jumps]
            return rng.choice(simple + ["n = x;", "x += 1;"] * self.reads)
        test = self.condition(2)
        a, b = (self.statement(depth - 1, jumps) for _ in range(2))
        body = self.statement(depth - 1, ["break;", "continue;"])
        first, second = (self.statement(depth - 1, [*jumps, "break;"]) for _ in range(2))
        label = rng.choice(["default", "default", "case 2"])
        return rng.choice(
            [
                f"{{ {a} {b} }}",
                f"{{ {a} {b} }}",
                f"if ({test}) {a}",
                f"if ({test}) {{ {a} }} else {b}",
                f"while ({test}) {body}",
                f"do {body} while ({test});",
                f"for (; {rng.choice(['', test])}; {rng.choice(['', 'n++', 'x = 1'])}) {body}",
                f"switch (n) {{ case 1: {first} {rng.choice(['', 'break;'])} {label}: {second} }}",
                f"n = {test} ? {rng.choice(['0', '(x = 1)'])} : {rng.choice(['0', '(x = 2)'])};",
            ]
        )


def flow(rng: Random) -> str:
    result, exit = rng.choice([("void", "return;")] * 3 + [("int", "return 0;")])
    code = Flow(rng, exit, rng.random() < 0.4).statement(rng.randint(1, 3), [])
    local = rng.choice(["int x;", "int x;", "final int x;", "int x = 0;"])
    last = rng.choice(["", "", "n = x;", "x = 2;", exit])
    method = f"{result} f(boolean p, int n) {{\n{local}\n{code}\n{last} }}"
    return f"class T {{ static final boolean YES = true;\n{method} }}"


class Labels(Flow):
    """The same, with labels, and with a variable `y` that is declared in some of the blocks."""

    def statement(self, depth: int, jumps: list[str]) -> str:
        rng = self.rng
        if depth == 0 or rng.random() < 0.15:
            stray = ["break a;", "continue a;"] * (rng.random() < 0.05)
            return rng.choice([super().statement(0, jumps), *jumps, *stray, "x = 1;"])
        name = rng.choice([f"l{depth}"] * 15 + ["a"] * 2)
        leave = [*jumps, f"break {name};"]
        go_on = [*leave, f"continue {name};", "break;", "continue;"]
        test = self.condition(1)

        def block(inside: list[str]) -> str:
            a, b = (self.statement(rng.randrange(depth), inside) for _ in range(2))
            local = rng.choice(["", "", "", f"final int y{depth}; y{depth} = 1;"])
            return f"{{ {local} if ({self.condition(1)}) {a} {b} }}"

        forms = [
            lambda: f"{name}: {block(leave)}",
            lambda: f"{name}: {self.statement(depth - 1, leave)}",
            lambda: f"{name}: while ({test}) {block(go_on)}",
            lambda: f"{name}: do {block(go_on)} while ({test});",
            lambda: f"{name}: for (;; {rng.choice(['', '', 'x = 1'])}) {block(go_on)}",
            lambda: f"{name}: switch (n) {{ case 1: {block(leave)} default: {block(leave)} }}",
            lambda: f"if ({test}) {self.statement(depth - 1, jumps)}",
            lambda: block(jumps),
        ]
        return rng.choice(forms)()


def labels(rng: Random) -> str:
    code = Labels(rng, "return;", rng.random() < 0.2).statement(rng.randint(1, 3), [])
    local = rng.choice(["int x;", "final int x;", "final int x;"])
    last = rng.choice(["", "n = x;", "x = 2;"])
    start = "class T { static final boolean YES = true; static boolean p; static int n;"
    head = rng.choice(["void f()", "void f()", "T()", "", "static"])
    if head != "void f()" and rng.random() < 0.4:
        start, local = f"{start} {'static' * (head == 'static')} final int x;", ""
    return f"{start}\n{head} {{ {local}\n{code}\n{last} }} }}"


def fields(rng: Random) -> str:
    static = rng.choice(["", "", "static "])

    def code() -> str:
        if rng.random() < 0.6:
            return rng.choice(["", "x = 1;", "x = 1;", "this.x = 1;", "n = this.x;", "T.x = 1;"])
        return Flow(rng, "return;", rng.random() < 0.3).statement(2, [])

    others = [
        f"{static}{{ {code()} }}",
        f"{static}{{ {code()} }}",
        f"T() {{ {code()} }}",
        f"T(int a) {{ {rng.choice(['', 'this();', 'super();'])} {code()} }}",
        f"{static}int y = {rng.choice(['x', 'x = 1', 'y', 'this.x', 'T.x', 'n'])};",
        f"{static}void f() {{ {code()} }}",
    ]
    members = [f"{static}{rng.choice(['final ', 'final ', ''])}int x;"]
    members += rng.sample(others, rng.randint(1, 2))
    rng.shuffle(members)
    start = "class T { static final boolean YES = true; static boolean p; static int n;"
    return "\n".join([start, *members, "}"])


def value(rng: Random, types: list[str]) -> str:
    return rng.choice(LITERALS) if rng.random() < 0.2 else f"v{TYPES.index(rng.choice(types))}"


def some_types(rng: Random) -> list[str]:
    return rng.choice([NUMERIC, CLASSES, [*ARRAYS, "Object"], TYPES])


def with_variables(members: str, code: str) -> str:
    params = ", ".join(f"{kind} v{n}" for n, kind in enumerate(TYPES))
    return f"{HIERARCHY}class T {{ {members}\nvoid t(boolean p, {params}) {{\n{code} }} }}"


def overloads(rng: Random) -> str:
    pools = [some_types(rng) for _ in range(rng.randint(1, 2))]
    signatures = sorted(
        {
            ", ".join(f"{rng.choice([*pool, 'Object'])} a{n}" for n, pool in enumerate(pools))
            for _ in range(rng.randint(2, 7))
        }
    )
    # Each result tells which method was chosen.
    results = [("int", "0"), ("int", "0"), ("String", "null")]
    methods = "\n".join(
        "{} f({signature}) {{ return {}; }}".format(*rng.choice(results), signature=signature)
        for signature in signatures
    )
    return with_variables(methods, f"int r = f({', '.join(value(rng, pool) for pool in pools)});")


def casts(rng: Random) -> str:
    types = some_types(rng)
    to, a, b = rng.choice(types), value(rng, types), value(rng, types)
    if rng.random() < 0.4:
        a = f"(p ? {a} : {value(rng, types)})"
    forms = [
        f"{to} r = {a};",
        f"{to} r = ({to}) {a};",
        f"{to}[] r = {{ {a} }};",
        f"p = {a} instanceof {to};",
        f"p = {a} == {b};",
        f"{to} r = {a} {rng.choice(ARITHMETIC + BITWISE)} {b};",
        f"{b} {rng.choice(['+', *ARITHMETIC, *BITWISE])}= {a};",
        f"int r = {a}{rng.choice(['.a', '.i()', '.hashCode()', '.length', '[0].a', '[0].i()'])};",
        f"switch ({a}) {{ case {rng.choice(LITERALS)}: }}",
    ]
    return with_variables("", rng.choice(forms))


def number(rng: Random, depth: int, whole: bool) -> str:
    if depth == 0:
        wholes = ["0", "1", "7", "33", "'z'", "200", "0x7fffffff", "0x80000000", "5000000000L"]
        fractions = ["0.1", "0.1f", "0.0", "2.5f", "1e30f", "1e300", "1e-44f", "16777217"]
        return rng.choice([*wholes, "S", "U.L", "c"] + ([] if whole else [*fractions, "U.D"]))
    a, b = (number(rng, rng.randrange(depth), whole) for _ in range(2))
    forms = [
        f"{a} {rng.choice(ARITHMETIC + BITWISE * whole)} {b}",
        f"{a} {rng.choice(ARITHMETIC + BITWISE * whole)} {b}",
        f"{rng.choice('+-~' if whole else '+-')}{a}",
        f"({rng.choice(NUMERIC[:5] if whole else NUMERIC)}) {number(rng, depth - 1, False)}",
        f"{a} {rng.choice(COMPARISONS)} {b} ? {b} : {number(rng, 0, whole)}",
    ]
    return f"({rng.choice(forms)})"


def constants(rng: Random) -> str:
    a, b = (number(rng, 3, rng.random() < 0.5) for _ in range(2))
    texts = ['"a1"', '"a" + 1', "'a' + \"1\"", '"a" + 1L', '(String) "a1"', '"a" + (char) 49']
    texts += ['"" + 1.5f', '"1.5"', '"" + true', '"true"', '"" + 0.1', '"0.1"', '"a" + null']
    forms = [
        f"while ({a} {rng.choice(COMPARISONS)} {b}) {{}}",
        f"while (((long) {a} >> {rng.randrange(34)} & 1) == 0) {{}}",
        f"{rng.choice(NUMERIC[:3])} r = {number(rng, 2, True)}; return 0;",
        f"switch (0) {{ case (int) {a} & 1: case (int) {b} & 1: }} return 0;",
        f'switch ("") {{ case {rng.choice(texts)}: case {rng.choice(texts)}: }} return 0;',
    ]
    return (
        f"class T {{ {rng.choice(['final'] * 5 + [''])} short S = -3;\n"
        f"int f() {{ final char c = 65;\n{rng.choice(forms)} }} }}\n"
        "interface U { long L = V.N * 3; double D = L / 4f; } interface V { int N = 11; }"
    )


def fractions(rng: Random) -> str:
    """Accepted or not by one bit of a floating constant, or by the kind of text that it makes."""
    edges = ["0f", "-0f", "0.0", "-0.0", "1f", "3", "0.1", "0.1f", "1e-45f", "-1e-45f", "4.9e-324"]
    edges += ["1e-46", "-7.1e-46", "1.1754942e-38", "3.4028235e38f", "3.4028236e38", "1.7e308"]
    edges += ["(0f / 0)", "(1 / 0.0)", "(-1f / 0)", "16777217", "0x4000004000000001L", "'a'"]
    edges += ["0x8000000000000000L", "-0x20000020000001L", "0x7fffffffffffffffL", "1e7", "1e-3f"]

    def term(depth: int) -> str:
        if depth == 0:
            return rng.choice(edges)
        a, b = (term(rng.randrange(depth)) for _ in range(2))
        forms = [f"{a} {rng.choice(ARITHMETIC)} {b}", f"- {a}", f"(float) {a}"]
        return f"({rng.choice([*forms, f'({rng.choice(NUMERIC)}) {a}', f'true ? {a} : {b}'])})"

    a = term(2)
    tests = [
        f"{a} {rng.choice(COMPARISONS)} {term(1)}",
        f"1.0 / {a} < 0",
        f"((long) {a} >> {rng.randrange(64)} & 1) == 0",
        f'"" + {a} == "" + {rng.choice([term(1), f"(double) {a}", f"(float) {a}"])}',
        f'"" + {a} == "{rng.choice(["NaN", "Infinity", "-Infinity", "0.0", "-0.0"])}"',
    ]
    return f"class T {{ byte b = {rng.choice(tests)} ? 1 : 1000; }}"


def escapes(rng: Random) -> str:
    """A program with characters spelled as Unicode escapes, and sometimes one more thrown in."""
    text = (
        "class T { // one\n/* two */ char c = '\\\\'; int ab = 1 >> 2, n = ab;\n"
        'String s = "a\\\\u\\n\\"";  }'
    )
    extras = [
        "\\",
        "\\\\",
        "\\u",
        "u",
        "\\u00",
        "\\u005c",
        "\\u000a",
        "\\u000d",
        "\\u0022",
        "\\u0027",
    ]
    extras += ["\\u001a", "\x1a", "\\u0000", "\\u200b", "\\u00e9", "\\ud800", "\\ud835\\udc00"]
    letters = [
        f"\\{'u' * rng.randint(1, 3)}{ord(letter):04{rng.choice('xX')}}"
        if rng.random() < 0.1
        else letter
        for letter in text
    ]
    for _ in range(rng.randint(0, 1)):
        letters.insert(rng.randint(0, len(letters)), rng.choice(extras))
    return "".join(letters)


def inherited(rng: Random) -> str:
    """A type that inherits several methods of one signature, and a call to them."""
    results = rng.sample(["Object", "L", "R", "P", "P", "Q", "P[]", "L[]", "int"], 3) + ["P"]
    lines = [
        "interface L {} interface R {} interface P extends L, R {} interface Q extends L, R {}"
    ]
    names = [f"I{n}" for n in range(rng.randint(2, 4))]
    for n, name in enumerate(names):
        above = f" extends {rng.choice(names[:n])}" if n and rng.random() < 0.2 else ""
        member = f"{rng.choice(results)} m();" * (rng.random() < 0.9)
        lines.append(f"interface {name}{above} {{ {member} }}")

    def method() -> str:
        access, result = (
            rng.choice(["public"] * 6 + ["protected", "", "private"]),
            rng.choice(results),
        )
        forms = ["", f"{access} abstract {result} m();", f"{access} {result} m() {{ for (;;); }}"]
        return rng.choice(forms)

    supers = ", ".join(rng.sample(names, rng.randint(1, len(names))))
    lines.append(f"abstract class A{rng.choice(['', '', ' implements I0'])} {{ {method()} }}")
    head = rng.choice([f"abstract class T extends A implements {supers}"] * 2 + [""])
    own = method() if rng.random() < 0.2 else ""
    lines.append(f"{head} {{ {own} }}" if head else f"interface T extends {supers} {{}}")
    lines.append(
        rng.choice(["", f"class U {{ {rng.choice(results)} f(T t) {{ return t.m(); }} }}"])
    )
    if head and rng.random() < 0.2:
        lines.append(f"{rng.choice(['', 'abstract '])}class V extends T {{ {method()} }}")
    return "\n".join(lines)


def hierarchies(rng: Random) -> str:
    """Classes and interfaces that each may declare a method `m` and a field `x`."""
    results = rng.choice([["int"], ["int"], ["Object", "Object", "String"], ["int", "void"]])
    name = rng.choice(["m"] * 8 + ["toString", "clone", "hashCode", "notify"])
    classes: list[str] = []
    interfaces: list[str] = []
    lines = []
    for n in range(rng.randint(2, 4)):
        interface = rng.random() < 0.4
        supers = ", ".join(rng.sample(interfaces, rng.randint(0, len(interfaces))))
        if interface:
            head = f"interface T{n}" + (f" extends {supers}" if supers else "")
            modifiers = rng.choice(["", "", "", "static"])
        else:
            head = f"{rng.choice(['abstract ', 'abstract ', ''])}class T{n}"
            head += f" extends {classes[-1]}" if classes else ""
            head += f" implements {supers}" if supers else ""
            modifiers = rng.choice(["public"] * 5 + ["", "protected", "private"])
            modifiers += rng.choice([""] * 5 + [" abstract", " abstract", " static", " final"])
        members = ""
        if rng.random() < 0.55:
            bodiless = "abstract" in modifiers or interface and not modifiers
            body = ";" if bodiless else " { for (;;); }"
            members += f"{modifiers} {rng.choice(results)} {name}(){body} "
        if rng.random() < 0.4:
            members += "" if interface else rng.choice(["", "private ", "static "])
            members += "int x = 1; "
        if not interface and rng.random() < 0.4:
            target = rng.choice(["", "", "super.", "this.", "t.", f"T{rng.randint(0, n)}."])
            use = rng.choice([f"{target}{name}();", f"int r = {target}x;"])
            use = rng.choice([use, use, use, f"{results[-1]} r = {target}{name}();"])
            members += f"void use{n}(T{rng.randint(0, n)} t) {{ {use} }}"
        lines.append(f"{head} {{ {members} }}")
        (interfaces if interface else classes).append(f"T{n}")
    return "\n".join(lines)


def modifiers(rng: Random) -> str:
    def some(*sizes: int) -> str:
        words = ["public", "protected", "private", "static", "final", "abstract"]
        return " ".join(rng.choices(words, k=rng.choice(sizes)))

    members = ["int x;", "int x = 1;", "void f();", "void f() {}", "T() {}", "{}"]
    kind = rng.choice(["class", "abstract class", "interface"])
    return f"{some(0, 0, 0, 1)} {kind} T {{\n{some(0, 1, 1, 2)} {rng.choice(members)} }}"


FAMILIES: dict[str, Callable[[Random], str]] = {
    family.__name__: family
    for family in [
        *[mutants, flow, labels, fields, overloads, casts, constants, fractions, escapes],
        *[inherited, hierarchies, modifiers],
    ]
}


def main(family: str, count: str, folder: str, seed: str = "1") -> None:
    rng = Random(int(seed))
    for n in range(int(count)):
        Path(folder, f"{family}-{n}.java").write_text(FAMILIES[family](rng) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
