//! Growing the tree, one alternative at a time.

use super::split::{Kind, Part, split};
use super::{Fallback, Leaf, Node, NodeId, Plan, ROOT, Test, is_dot_directory};
use crate::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::errno::Result;
use crate::expand::{Alternative, Sink, expand};
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{Charset, Sieve};
use crate::pattern::{Component, Matchers};
use crate::span::Span;
use alloc::vec::Vec;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Search,
    /// An alternative of one component applies at any depth, and `.` components do not count.
    Exclude,
}

impl Plan {
    pub fn new(
        patterns: &[&[u8]],
        flags: Flags,
        purpose: Purpose,
        max_alternatives: usize,
        charset: &dyn Charset,
    ) -> Result<Self> {
        let mut plan = Self {
            flags,
            alternatives: 0,
            has_wildcard: false,
            fallbacks: Vec::new(),
            nodes: Vec::new(),
            matchers: Matchers::new(flags.into()),
        };
        plan.nodes.try_push(Node::new(Test::Literal(Span::default()), false))?;
        let mut builder = Builder {
            plan: &mut plan,
            purpose,
            charset,
            parts: Vec::new(),
            trail: Vec::new(),
            trail_text: Vec::new(),
            group_start: 0,
        };
        expand(patterns, flags, max_alternatives, charset, &mut builder)?;
        Ok(plan)
    }
}

impl Node {
    fn new(test: Test, after_wildcard: bool) -> Self {
        Self {
            test,
            leaf: None,
            next_sibling: ROOT,
            sieve: Sieve::NONE,
            only_directories: true,
            dots: false,
            after_wildcard,
            before_wildcard: false,
        }
    }
}

struct Builder<'a> {
    plan: &'a mut Plan,
    purpose: Purpose,
    charset: &'a dyn Charset,
    parts: Vec<Part>,
    /// The components and nodes of the previous alternative. Braces expand in an order that puts
    /// alternatives with a common beginning together, so no other needs comparing.
    trail: Vec<(Part, NodeId)>,
    trail_text: Vec<u8>,
    group_start: u32,
}

impl Sink for Builder<'_> {
    fn alternative(&mut self, alternative: Alternative<'_>, is_last: bool) -> Result<()> {
        let Alternative { text, unchecked, .. } = alternative;
        let slash = split(alternative, self.plan.flags, self.charset, &mut self.parts)?;
        if EXTENDED && self.purpose == Purpose::Exclude {
            self.adapt_exclusion(text)?;
        }
        let leaf = Leaf { alternative: self.plan.alternatives, slash, unchecked };
        self.plan.alternatives += 1;
        let Some((_, inner)) = self.parts.split_last() else { return Ok(()) };

        let is_shared = |(part, (earlier, node)): &(&Part, &(Part, NodeId))| {
            part.kind == earlier.kind
                && self.plan.node(*node).leaf.is_none()
                && part.text.of(text) == earlier.text.of(&self.trail_text)
        };
        let shared = inner.iter().zip(&self.trail).take_while(is_shared).count();
        if let Some(&(_, sibling)) = self.trail.get(shared) {
            self.plan.nodes[sibling as usize].next_sibling = self.plan.nodes.len() as NodeId;
        }
        self.trail.truncate(shared);
        for (step, part) in self.trail.iter_mut().zip(&self.parts) {
            step.0 = *part;
        }
        for index in shared..self.parts.len() {
            self.add_node(
                self.parts[index],
                text,
                (index + 1 == self.parts.len()).then_some(leaf),
            )?;
        }
        if is_last { Ok(()) } else { self.trail_text.try_assign(text) }
    }

    fn end_group(&mut self, fallback: Option<&[u8]>) -> Result<()> {
        let Some(text) = fallback else {
            self.group_start = self.plan.alternatives;
            return Ok(());
        };
        // A number of its own keeps the fallback in its place even if the group is empty.
        self.plan.alternatives += u32::from(self.group_start == self.plan.alternatives);
        let alternatives = Span { start: self.group_start, end: self.plan.alternatives };
        self.group_start = self.plan.alternatives;
        let text = self.plan.matchers.add_literal(text)?;
        self.plan.fallbacks.try_push(Fallback { alternatives, text })
    }
}

impl Builder<'_> {
    fn adapt_exclusion(&mut self, text: &[u8]) -> Result<()> {
        if let [only @ Part { kind: Kind::Pattern, .. }] = self.parts[..] {
            let anywhere = Part { text: Span::default(), kind: Kind::Recurse { follow: false } };
            self.parts.try_assign(&[anywhere, only])?;
        }
        let mut first = true;
        // A first empty component is the root; any other is a doubled slash.
        self.parts.retain(|part| {
            let is_root = core::mem::take(&mut first);
            match part.text.of(text) {
                b"" => is_root,
                name => name != b".",
            }
        });
        self.parts.dedup_by(|a, b| {
            matches!((a.kind, b.kind), (Kind::Recurse { .. }, Kind::Recurse { .. }))
        });
        Ok(())
    }

    fn add_node(&mut self, part: Part, text: &[u8], leaf: Option<Leaf>) -> Result<()> {
        let flags = self.plan.flags;
        let parent = *self.plan.node(self.trail.last().map_or(ROOT, |&(_, id)| id));
        let test = self.compile(part, part.text.of(text), parent.recurses())?;
        let mut node = Node::new(test, parent.after_wildcard || parent.needs_listing());
        node.leaf = leaf;
        node.dots = flags.has(Flags::PERIOD)
            && (leaf.is_some() || PERIOD_IN_EVERY_COMPONENT || flags.hides_dot_directories());
        if node.needs_listing() {
            node.only_directories = leaf.is_none_or(|leaf| leaf.slash || flags.has(Flags::ONLYDIR));
            node.sieve = match test {
                Test::Sought(_, id) | Test::Wild(id) if EXTENDED => self.plan.matchers.sieve(id),
                _ => Sieve::ALL,
            };
            for &(_, ancestor) in self.trail.iter().rev() {
                if core::mem::replace(&mut self.plan.nodes[ancestor as usize].before_wildcard, true)
                {
                    break;
                }
            }
        }
        self.trail.try_push((part, self.plan.nodes.len() as NodeId))?;
        self.plan.nodes.try_push(node)
    }

    fn compile(&mut self, part: Part, text: &[u8], after_recursion: bool) -> Result<Test> {
        let Plan { matchers, has_wildcard, flags, .. } = &mut *self.plan;
        let test = match part.kind {
            Kind::Verbatim => return matchers.add_literal(text).map(Test::Literal),
            Kind::Recurse { follow } => Test::Recurse { follow },
            Kind::Pattern => match matchers.add(text, self.charset)? {
                Component::Wild(id) => Test::Wild(id),
                Component::Unmatchable(id) => return Ok(Test::Wild(id)),
                Component::Literal(span) => {
                    let name = matchers.literal(span);
                    let has_case = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
                    let sought = after_recursion && !is_dot_directory(name)
                        || flags.has(Flags::NOCASE) && name.iter().any(has_case);
                    if !sought {
                        return Ok(Test::Literal(span));
                    }
                    return Ok(Test::Sought(span, matchers.add_matcher(text, self.charset)?));
                }
            },
        };
        *has_wildcard = true;
        Ok(test)
    }
}
