//! A first-order tableau, after Smullyan, "First-Order Logic". Of equality it knows only that each
//! term equals itself.

use std::collections::{BTreeMap, BTreeSet};

use jiapi_runtime::Set;

use super::logic::{Formula, Term};

/// How often the universal formulas are instantiated with the constants so far, and how much work
/// one attempt may take.
const MAX_ROUNDS: usize = 5;
const FUEL: usize = 40_000;

/// The closed tableau of the law's negation, as text.
pub fn prove(law: Formula) -> Option<String> {
    let mut root = Branch::default();
    root.add(Formula::Not(law.into()), None);
    let proof =
        (0..=MAX_ROUNDS).find_map(|rounds| close(root.clone(), 0, rounds, &mut { FUEL }))?;
    let mut text = String::new();
    proof.print("", &mut BTreeMap::new(), &mut 0, &mut text);
    Some(text)
}

#[derive(Clone, Default)]
struct Branch {
    formulas: Set<Formula>,
    /// For each formula, the one that it came from.
    parents: Vec<Option<usize>>,
    /// How many formulas have been looked at.
    seen: usize,
    constants: Vec<Term>,
    disjunctions: Vec<(usize, [Formula; 2])>,
    universals: Vec<(usize, Term, Formula)>,
}

/// The formulas of one stretch of a closed tableau that its closing needs.
struct Proof {
    lines: Vec<(usize, Formula, Option<usize>)>,
    /// The formulas that contradict each other, unless it splits.
    clash: Vec<usize>,
    branches: Vec<Proof>,
    /// The formulas above this stretch that it needs.
    needs: BTreeSet<usize>,
}

impl Branch {
    fn add(&mut self, formula: Formula, parent: Option<usize>) {
        if self.formulas.insert(formula) {
            self.parents.push(parent);
        }
    }

    fn new_constant(&mut self) -> Term {
        self.constants.push(Term::Apply(format!("#{}", self.constants.len() + 1), Vec::new()));
        self.constants[self.constants.len() - 1].clone()
    }

    /// Applies the rules that neither split nor repeat, and gives a contradiction if one turns up.
    fn saturate(&mut self) -> Option<Vec<usize>> {
        while let Some(formula) = self.formulas.get(self.seen).cloned() {
            let index = self.seen;
            self.seen += 1;
            if self.formulas.contains(&formula.negated()) {
                return Some(vec![
                    self.formulas.iter().position(|other| *other == formula.negated())?,
                    index,
                ]);
            }
            let (holds, core) = if let Formula::Not(inner) = &formula {
                (false, &**inner)
            } else {
                (true, &formula)
            };
            let signed = |part: &Formula| if holds { part.clone() } else { part.negated() };
            match core {
                Formula::Truth(truth) if *truth != holds => return Some(vec![index]),
                Formula::Atom(Term::Apply(symbol, sides))
                    if !holds && symbol == "□ == □" && sides[0] == sides[1] =>
                {
                    return Some(vec![index]);
                }
                Formula::Not(inner) => self.add((**inner).clone(), Some(index)),
                Formula::Connect(all, a, b) if *all == holds => {
                    [a, b].into_iter().for_each(|part| self.add(signed(part), Some(index)))
                }
                Formula::Connect(_, a, b) => {
                    self.disjunctions.push((index, [signed(a), signed(b)]))
                }
                Formula::Quantify(all, variable, body) if *all == holds => {
                    self.universals.push((index, variable.clone(), signed(body)))
                }
                Formula::Quantify(_, variable, body) => {
                    let witness = self.new_constant();
                    self.add(signed(&body.substitute(variable, &witness)), Some(index));
                }
                Formula::Truth(_) | Formula::Atom(_) => {}
            }
        }
        None
    }

    fn instantiate(&mut self) {
        if self.constants.is_empty() {
            self.new_constant();
        }
        for (index, variable, body) in self.universals.clone() {
            for constant in self.constants.clone() {
                self.add(body.substitute(&variable, &constant), Some(index));
            }
        }
    }

    /// The proof of the stretch from `first` on, given what its end needs.
    fn proof(&self, first: usize, clash: Vec<usize>, branches: Vec<Proof>) -> Proof {
        let mut needs: BTreeSet<_> =
            clash.iter().chain(branches.iter().flat_map(|branch| &branch.needs)).copied().collect();
        let mut lines = Vec::new();
        while let Some(index) = needs.last().copied().filter(|&index| index >= first) {
            needs.remove(&index);
            needs.extend(self.parents[index]);
            lines.push((index, self.formulas[index].clone(), self.parents[index]));
        }
        lines.reverse();
        Proof { lines, clash, branches, needs }
    }
}

fn close(mut branch: Branch, first: usize, mut rounds: usize, fuel: &mut usize) -> Option<Proof> {
    loop {
        *fuel =
            fuel.checked_sub(1 + branch.formulas.len() - branch.seen + branch.formulas.len() / 16)?;
        if let Some(clash) = branch.saturate() {
            return Some(branch.proof(first, clash, Vec::new()));
        }
        branch
            .disjunctions
            .retain(|(_, sides)| !sides.iter().any(|side| branch.formulas.contains(side)));
        // A split with a side that closes at once costs nothing; any other waits for the instances.
        let is_cheap = |(_, sides): &(usize, [Formula; 2])| {
            sides.iter().any(|side| branch.formulas.contains(&side.negated()))
        };
        let cheap = branch.disjunctions.iter().position(is_cheap);
        if cheap.is_none() && rounds > 0 && !branch.universals.is_empty() {
            *fuel = fuel.checked_sub(branch.universals.len() * branch.constants.len())?;
            rounds -= 1;
            branch.instantiate();
            continue;
        }
        let chosen = cheap.or(branch.disjunctions.first().map(|_| 0))?;
        let ((parent, sides), start) = (branch.disjunctions.remove(chosen), branch.formulas.len());
        let mut branches = Vec::new();
        for side in sides {
            let mut next = branch.clone();
            next.add(side, Some(parent));
            let proof = close(next, start, rounds, fuel)?;
            // A side that closes without its own formula makes the split needless.
            if proof.lines.first().is_none_or(|(index, ..)| *index != start) {
                let mut whole =
                    branch.proof(first, proof.needs.iter().copied().collect(), Vec::new());
                whole.lines.extend(proof.lines);
                return Some(Proof { clash: proof.clash, branches: proof.branches, ..whole });
            }
            branches.push(proof);
        }
        return Some(branch.proof(first, Vec::new(), branches));
    }
}

impl Proof {
    fn print(
        &self,
        indent: &str,
        numbers: &mut BTreeMap<usize, usize>,
        count: &mut usize,
        text: &mut String,
    ) {
        for (index, formula, parent) in &self.lines {
            *count += 1;
            numbers.insert(*index, *count);
            let source = parent
                .map_or("the law, denied".into(), |parent| format!("from {}", numbers[&parent]));
            *text += &format!("{indent}{count}. {formula}  ({source})\n");
        }
        if self.branches.is_empty() {
            let clash: Vec<_> = self.clash.iter().map(|index| numbers[index].to_string()).collect();
            *text += &format!("{indent}closed by {}\n", clash.join(" and "));
        }
        for (branch, word) in self.branches.iter().zip(["either", "or"]) {
            *text += &format!("{indent}{word}\n");
            branch.print(&format!("{indent}  "), numbers, count, text);
        }
    }
}
