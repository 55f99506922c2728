//! Settles the field that each child in a node's rule fills, and shows that every field gets what it takes.
//!
//! Children fill fields in order, as if each optional part were there. So a place in the grammar always
//! fills the same field, whatever the text has before it.

use jiapi_runtime::support::parsing::{Expected, Form, Role};
use jiapi_runtime::{Diagnostic, Span};

use super::meanings::{Count, Gives, Source};
use super::peg::{RuleType, Term, TermKind};
use super::rewriter::Rewriter;
use super::rewritten::Draft;
use super::syntax::is_like;
use super::ties::Target;
use crate::ir::{Field, Ty};
use crate::mistake::{Mistake, suggest};

/// The node that is being filled.
pub struct Site<'a> {
    pub kind: usize,
    pub fields: &'a [Field],
    pub open: Vec<usize>,
    /// The open fields that no tag names.
    in_order: Vec<usize>,
    /// The rules that are being written out, outermost first.
    pub trail: Vec<usize>,
    /// The rules whose text has filled a field, each with that field.
    pub texts: Vec<(usize, usize)>,
    pub has_failed: bool,
    /// Whether a child alone stands for the node.
    gives_way: bool,
}

/// How far the order has come: a position in [`Site::in_order`], and whether that list has been begun.
type Cursor = (usize, bool);

/// What stands before and around a term.
#[derive(Clone, Copy, Default)]
struct Around {
    cursor: Cursor,
    is_repeated: bool,
    tag: Option<usize>,
}

pub struct Filled {
    term: Term,
    cursor: Cursor,
    /// By field.
    pub counts: Vec<Count>,
    /// Each child that could as well fill a later field: its place, its field, and that one.
    pub doubts: Vec<(Span, usize, usize)>,
}

pub fn is_required(field: &Field) -> bool {
    field.nonempty || !matches!(field.ty, Ty::Optional(_) | Ty::List(_) | Ty::Bool)
}

pub fn is_list(field: &Field) -> bool {
    matches!(field.ty, Ty::List(_))
}

impl<'a> Rewriter<'a> {
    /// A rule, rewritten to fill the open fields of `target`.
    pub fn fields(&mut self, rule: usize, target: &Target) -> Draft {
        let (own, kind) = (self.rule(rule), target.build.kind);
        let fields = &self.meanings.syntax.schema.nodes[kind].fields;
        let tags = self.tags(rule);
        let is_free = |&index: &usize| !tags.iter().any(|tag| is_like(tag, &fields[index].name));
        let in_order = target.open.iter().copied().filter(is_free).collect();
        let (open, trail) = (target.open.clone(), vec![rule]);
        let site = &mut Site {
            kind,
            fields,
            open,
            in_order,
            trail,
            texts: Vec::new(),
            has_failed: false,
            gives_way: target.or_child.is_some(),
        };
        let (draft, filled) =
            if matches!(self.meanings.all[rule].gives, Gives::Text | Gives::Nothing) {
                let filled = self.own_text(site, rule);
                (Draft::new(&own.name, RuleType::Normal, filled.term.clone()), filled)
            } else {
                let filled = self.fill(site, &own.body, Around::default());
                (self.around(rule, filled.term.clone()), filled)
            };
        self.filled.extend(target.build.given.iter().map(|(field, _)| (kind, *field)));
        self.filled
            .extend((0..fields.len()).filter(|&it| filled.counts[it].1 > 0).map(|it| (kind, it)));
        if !site.has_failed {
            self.check_filled(site, rule, &filled);
        }
        draft
    }

    /// The tags in a rule, and in those that pass it their children.
    pub fn tags(&self, rule: usize) -> Vec<String> {
        let (own, mut tags) = (self.rule(rule), Vec::new());
        let mut inner = self.meanings.below(&own.body);
        inner.retain(|&inner| self.meanings.all[inner].gives == Gives::Children);
        for rule in
            inner.into_iter().chain([rule]).filter(|&it| self.rule(it).kind != RuleType::Atomic)
        {
            self.rule(rule).body.walk(&mut |term| {
                if let TermKind::Tag(tag, _) = &term.kind {
                    tags.push(tag.clone());
                }
            });
        }
        tags
    }

    /// A rule without children gives its own text to the first field that is not for nodes.
    fn own_text(&mut self, site: &mut Site, rule: usize) -> Filled {
        let (own, fields) = (self.rule(rule), site.fields);
        let is_varied = own.is_atomic() && !self.meanings.all[rule].is_fixed;
        let first = site.open.iter().find(|&&it| !matches!(fields[it].ty.held(), Ty::Node(_)));
        let form = first.map(|&index| (index, self.meanings.form(rule, fields[index].ty.held())));
        let (index, form) = match form {
            Some((index, form))
                if is_varied
                    || is_required(&fields[index])
                    || matches!(form, Ok(Form::Constant(_) | Form::Spelled(_))) =>
            {
                (index, form)
            }
            _ => {
                let term = self.mute(rule);
                return site.nothing(term, Cursor::default());
            }
        };
        if form.is_err() {
            self.report_misfit(site, own.span, Source::Text(rule), index);
        }
        let text = self.text(rule, fields[index].ty.held());
        let text = self.out.add(text);
        self.slot(site, index, text, Count::ONE, Cursor::default())
    }

    fn slot(
        &mut self,
        site: &Site,
        index: usize,
        values: Term,
        count: Count,
        cursor: Cursor,
    ) -> Filled {
        let slot = Draft::new("field", RuleType::Normal, values);
        let mut filled = site.nothing(self.out.add(slot.giving(Role::Field(index))), cursor);
        filled.counts[index] = count;
        filled
    }

    fn fill(&mut self, site: &mut Site, term: &Term, around: Around) -> Filled {
        if self.is_exhausted(term.span) || !self.meanings.has_children(term) {
            let mute = self.structure(term, &Self::mute);
            return site.nothing(mute, around.cursor);
        }
        let mut filled = site.nothing(term.clone(), around.cursor);
        let mut parts = Vec::new();
        match &term.kind {
            &TermKind::Rule(rule) => return self.child(site, rule, term.span, around),
            TermKind::Tag(tag, inner) => return self.tagged(site, tag, term.span, inner, around),
            TermKind::Choice(alternatives) => {
                for (index, alternative) in alternatives.iter().enumerate() {
                    let part = self.fill(site, alternative, around);
                    for (all, own) in filled.counts.iter_mut().zip(part.counts) {
                        *all = if index == 0 { own } else { all.or(own) };
                    }
                    filled.cursor = filled.cursor.max(part.cursor);
                    filled.doubts.extend(part.doubts);
                    parts.push(part.term);
                }
            }
            kind => {
                let (min, max) = if let TermKind::Repeat { min, max, .. } = kind {
                    (*min, *max)
                } else {
                    (1, Some(1))
                };
                let is_repeated = around.is_repeated || max != Some(1);
                for inner in term.parts() {
                    let around = Around { cursor: filled.cursor, is_repeated, ..around };
                    let mut part = match self.is_keyword(site, term, inner, around) {
                        true => site.nothing(self.structure(inner, &Self::mute), around.cursor),
                        false => self.fill(site, inner, around),
                    };
                    let has_child = filled.counts.iter().any(|count| count.0 > 0);
                    if site.gives_way && self.is_extra(inner, has_child) {
                        self.mark_presence(site, &mut part.term);
                    }
                    filled.doubts.retain(|&(.., later)| part.counts[later].1 == 0);
                    for (all, own) in filled.counts.iter_mut().zip(part.counts) {
                        *all = all.then(own.times(min, max));
                    }
                    filled.cursor = part.cursor;
                    filled.doubts.extend(part.doubts);
                    parts.push(part.term);
                }
                self.mark_sequel(term, &mut parts);
            }
        }
        Filled { term: self.rebuilt(term, parts), ..filled }
    }

    /// Whether a rule has one spelling, and is no constant or flag of this node: it only happens to have
    /// the name of one. Beside other children it is a keyword, and alone it is a name.
    fn is_word(&self, site: &Site, rule: usize) -> bool {
        let own = &self.meanings.all[rule];
        let takes = |field: &Field| {
            !matches!(field.ty.held(), Ty::Id | Ty::String | Ty::Int | Ty::Real)
                && self.meanings.fit(Source::Text(rule), field).is_ok()
        };
        own.gives == Gives::Text
            && own.is_fixed
            && own.target.is_none()
            && self.meanings.mapping(rule).is_none()
            && !site.open.iter().any(|&index| takes(&site.fields[index]))
    }

    fn is_keyword(&self, site: &Site, whole: &Term, part: &Term, around: Around) -> bool {
        matches!(part.kind, TermKind::Rule(rule) if self.is_word(site, rule))
            && around.tag.is_none()
            && whole.parts().iter().filter(|it| self.meanings.has_children(it)).count() > 1
    }

    /// Whether a term is an optional part that cannot be the only child of its rule.
    fn is_extra(&self, term: &Term, follows_child: bool) -> bool {
        matches!(term.kind, TermKind::Repeat { min: 0, .. })
            && match self.meanings.has_children(term) {
                true => follows_child,
                false => self.meanings.has_words(term),
            }
    }

    /// Has each round of a repetition give a value for no field, so that the `f` of `f()` is not alone.
    fn mark_presence(&mut self, site: &Site, repeated: &mut Term) {
        let TermKind::Repeat { term, .. } = &mut repeated.kind else { return };
        let nothing = TermKind::Literal { text: String::new(), any_case: false }.into();
        let value = Draft::new("there", RuleType::Normal, nothing);
        let value = self.out.add(value.giving(Role::Text(Form::Constant(1))));
        let slot = Draft::new("field", RuleType::Normal, value);
        let slot = self.out.add(slot.giving(Role::Field(site.fields.len())));
        **term = TermKind::Sequence(vec![(**term).clone(), slot]).into();
    }

    /// The `(` of `name ~ "("` is not what is missing after a name that is a whole expression.
    fn mark_sequel(&mut self, term: &Term, parts: &mut [Term]) {
        if let [first, second, ..] = term.parts()
            && let (TermKind::Rule(rule), TermKind::Literal { text, .. }) =
                (&first.kind, &second.kind)
            && self.meanings.is_one_token(*rule)
        {
            parts[1] = self.token(second, Some(Expected::Sequel(text.clone().into())));
        }
    }

    fn tagged(
        &mut self,
        site: &mut Site,
        tag: &str,
        span: Span,
        inner: &Term,
        around: Around,
    ) -> Filled {
        let Some(&index) = site.open.iter().find(|&&it| is_like(tag, &site.fields[it].name)) else {
            let syntax = self.meanings.syntax;
            let node = &syntax.schema.nodes[site.kind].name;
            let error = Mistake::Grammar
                .at(span, format!("`{node}` has no field `{tag}` to fill"))
                .with_label(syntax.node_span(site.kind), "declared here");
            let open = site.open.iter().map(|&index| &site.fields[index].name[..]);
            let error = suggest(error, tag, open);
            return self.fail(site, error, inner, around);
        };
        let around = Around { tag: Some(index), ..around };
        if self.meanings.has_children(inner) {
            return self.fill(site, inner, around);
        }
        // Its text is the value: that of each repetition, if those are words.
        let kind = if self.is_tight { RuleType::CompoundAtomic } else { RuleType::Normal };
        let text = |this: &mut Self, term: &Term| Term {
            span: term.span,
            ..Term::rule(this.meanings.add_text(tag, kind, term))
        };
        let inner = match &inner.kind {
            TermKind::Repeat { term, min, max }
                if *max == Some(1) || is_list(&site.fields[index]) =>
            {
                text(self, term).repeated(*min, *max)
            }
            _ => text(self, inner),
        };
        self.fill(site, &inner, around)
    }

    fn child(&mut self, site: &mut Site, rule: usize, span: Span, around: Around) -> Filled {
        let (sources, count) = (self.meanings.sources(rule), self.meanings.all[rule].count);
        let fits = |index: usize, source| self.meanings.fit(source, &site.fields[index]).is_ok();
        let fits_all = |index: usize| sources.iter().all(|&source| fits(index, source));
        let candidates = around.tag.map_or_else(|| site.ahead(around.cursor), |tag| vec![tag]);
        let fitting: Vec<_> = candidates.iter().copied().filter(|&index| fits_all(index)).collect();
        let has_tags = || !self.tags(rule).is_empty();
        if self.meanings.all[rule].gives == Gives::Children {
            let is_mixed = fitting.is_empty()
                && sources.iter().all(|&source| candidates.iter().any(|&it| fits(it, source)));
            if !site.trail.contains(&rule) && (count.1 > 1 || is_mixed || has_tags()) {
                return self.written_out(site, rule, span, around);
            }
            let is_word = |it: &Source| matches!(it, &Source::Text(it) if self.is_word(site, it));
            if has_tags() || count.1 > 1 && sources.iter().any(is_word) {
                let what = if has_tags() { "a tag" } else { "a keyword's rule" };
                let message =
                    format!("`{}` has {what}, and is inside itself", self.rule(rule).name);
                let error = Mistake::Grammar.at(span, message).with_help("repeat with `*` instead");
                return self.fail(site, error, &Term::rule(rule), around);
            }
        }
        // It would pass over the field of its own name, and be blamed for the next.
        let is_namesake = |&&index: &&usize| {
            let field = &site.fields[index];
            is_like(&self.rule(rule).name, &field.name)
                && matches!(field.ty.held(), Ty::Bool | Ty::Enum(_))
                && !fits_all(index)
        };
        let (candidates, fitting) = match candidates.iter().find(is_namesake) {
            Some(&index) => (vec![index], Vec::new()),
            None => (candidates, fitting),
        };
        let is_several = around.is_repeated || count.1 > 1;
        let roomy = fitting.iter().find(|&&index| !is_several || is_list(&site.fields[index]));
        let Some(&index) = roomy.or(fitting.first()) else {
            // The field that takes the most of it is the one that is meant.
            let taken = |index: &usize| sources.iter().filter(|&&it| fits(*index, it)).count();
            let nearest = candidates.iter().copied().max_by_key(taken);
            let culprit = sources.iter().find(|&&it| nearest.is_none_or(|index| !fits(index, it)));
            match (culprit, nearest) {
                (Some(&source), Some(index)) => self.report_misfit(site, span, source, index),
                _ => self.report_surplus(site, span, rule),
            }
            let mute = self.mute(rule);
            self.explore(rule);
            return site.nothing(mute, around.cursor);
        };
        let field = &site.fields[index];
        if !matches!(field.ty.held(), Ty::Node(_)) && !site.texts.contains(&(rule, index)) {
            site.texts.push((rule, index));
        }
        let position = site.in_order.iter().position(|&each| each == index);
        let (cursor, later) = match position {
            Some(at) if is_list(field) => ((at, true), site.ahead((at + 1, false))),
            Some(at) if !is_required(field) => ((at + 1, false), site.ahead((at + 1, false))),
            Some(at) => ((at + 1, false), Vec::new()),
            None => (around.cursor, Vec::new()),
        };
        let doubt = later.into_iter().find(|&later| fits_all(later));
        let values = self.values(rule, field.ty.held());
        let mut filled = self.slot(site, index, values, count, cursor);
        filled.doubts.extend(doubt.map(|later| (span, index, later)));
        filled
    }

    fn written_out(&mut self, site: &mut Site, rule: usize, span: Span, around: Around) -> Filled {
        site.trail.push(rule);
        let mut filled = self.inside(rule, |this| this.fill(site, &this.rule(rule).body, around));
        site.trail.pop();
        // A tag inside the rule would hold for its other uses too.
        if filled.counts.iter().filter(|count| count.1 > 0).count() == 1 {
            filled.doubts.iter_mut().for_each(|doubt| doubt.0 = span);
        }
        let draft = self.around(rule, filled.term.clone());
        Filled { term: self.out.add(draft), ..filled }
    }

    /// Looks for mistakes in the nodes of a rule that has no place.
    pub fn explore(&mut self, rule: usize) {
        self.values(rule, &Ty::NODE);
    }

    fn fail(&mut self, site: &mut Site, error: Diagnostic, term: &Term, around: Around) -> Filled {
        self.report_once(site, error);
        term.references().into_iter().for_each(|rule| self.explore(rule));
        let mute = self.structure(term, &Self::mute);
        site.nothing(mute, around.cursor)
    }
}

impl Site<'_> {
    fn nothing(&self, term: Term, cursor: Cursor) -> Filled {
        Filled {
            term,
            cursor,
            counts: vec![Count::default(); self.fields.len()],
            doubts: Vec::new(),
        }
    }

    /// The fields from the cursor up to the first that cannot be passed over.
    fn ahead(&self, (start, is_begun): Cursor) -> Vec<usize> {
        let rest = &self.in_order[start.min(self.in_order.len())..];
        let mut barriers = rest.iter().enumerate().skip(usize::from(is_begun));
        let last = barriers.find(|(_, index)| is_required(&self.fields[**index]));
        rest[..last.map_or(rest.len(), |(at, _)| at + 1)].to_vec()
    }
}
