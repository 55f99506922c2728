//! Lines of single inheritance, along which a lookup can skip to the next scope that has its name.
//! The jumps are those of Myers, "An Applicative Random-Access Stack".

use crate::Set;
use crate::scopes::graph::{Graph, Scope};

/// A scope's place on a line of scopes that each have one base.
#[derive(Clone, Copy)]
struct Place {
    /// Where the line ends: at a scope with no base or several, or where it would close a cycle.
    top: Scope,
    /// The number of steps to there.
    depth: u32,
    base: Scope,
    /// A scope further up, such that any is reached in logarithmically many steps.
    jump: Scope,
}

/// The places of the scopes that lookups have passed through.
#[derive(Default)]
pub(crate) struct Lineage {
    places: Vec<Option<Place>>,
    /// Changes when one of those scopes gains a base, which outdates what the lookups found.
    pub(crate) epoch: u32,
}

impl Lineage {
    pub(crate) fn note_new_base(&mut self, scope: Scope) {
        if self.known(scope).is_some() {
            self.places.clear();
            self.epoch += 1;
        }
    }

    #[inline]
    fn known(&self, scope: Scope) -> Option<Place> {
        *self.places.get(scope.index())?
    }

    /// Notes that a lookup passes through `scope`.
    #[inline]
    pub(crate) fn pass(&mut self, graph: &Graph, scope: Scope) {
        if self.known(scope).is_none() {
            self.place_line(graph, scope);
        }
    }

    fn place_line(&mut self, graph: &Graph, mut scope: Scope) {
        let mut line = Set::new();
        while self.known(scope).is_none() && line.insert(scope) {
            let [base] = graph.bases(scope)[..] else { break };
            scope = base;
        }
        let mut above = self.known(scope).map(|place| (scope, place));
        for &scope in line.iter().rev() {
            let place = above.map_or(
                Place { top: scope, depth: 0, base: scope, jump: scope },
                |(base, place)| {
                    let far = self.known(place.jump).unwrap_or(place);
                    let is_even = self.known(far.jump).is_some_and(|farther| {
                        place.depth - far.depth == far.depth - farther.depth
                    });
                    Place {
                        top: place.top,
                        depth: place.depth + 1,
                        base,
                        jump: if is_even { far.jump } else { base },
                    }
                },
            );
            self.places.resize(self.places.len().max(scope.index() + 1), None);
            self.places[scope.index()] = Some(place);
            above = Some((scope, place));
        }
    }

    /// The nearest of `stops` on the line from `start`, which has been passed, or else the line's top.
    pub(crate) fn next_stop(&self, start: Scope, stops: impl Iterator<Item = Scope>) -> Scope {
        let Some(own) = self.known(start) else { return start };
        let ahead = stops.filter_map(|stop| {
            Some((self.known(stop).filter(|place| place.top == own.top)?.depth, stop))
        });
        let on_line = ahead.filter(|&(depth, stop)| self.climb(start, depth) == stop);
        on_line.max_by_key(|&(depth, _)| depth).map_or(own.top, |(_, stop)| stop)
    }

    fn climb(&self, mut scope: Scope, depth: u32) -> Scope {
        while let Some(place) = self.known(scope).filter(|place| place.depth > depth) {
            scope = if self.known(place.jump).is_some_and(|far| far.depth >= depth) {
                place.jump
            } else {
                place.base
            };
        }
        scope
    }
}
