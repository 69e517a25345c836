//! Puts faster forms in front of a general loop, where its shape has one.
//!
//! Whether a relation is annotated is a matter of types, which a macro cannot see. So each form is
//! guarded by a constant, and the compiler keeps the one that applies.

use super::routine::Routine;
use crate::lower::{Access, FactorId, Member, Role, Sink, Source, StageId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// When a kernel applies, and its call.
type Kernel = Option<(TokenStream, TokenStream)>;

/// The counting kernels take no more hoisted rows.
const MOST_HOISTED: usize = 3;

impl Routine<'_> {
    /// `general`, behind the kernels that can replace it. `clipped` says that `driver` is less than
    /// its whole row.
    pub fn with_kernels(
        &mut self,
        id: StageId,
        depth: usize,
        clipped: bool,
        general: TokenStream,
    ) -> TokenStream {
        let kernels = [
            self.count(id, depth, clipped),
            self.fold(id, depth),
            self.count_below(id, depth, clipped),
            self.scatter(id, depth),
            self.all_rows(id, depth),
        ];
        let (conditions, calls): (Vec<_>, Vec<_>) = kernels.into_iter().flatten().unzip();
        quote!(#(if #conditions { #calls } else)* #general)
    }

    /// Whether the loop at `depth` is the stage's last, and adds into a `Total`.
    fn has_total_at(&self, id: StageId, depth: usize) -> bool {
        let stage = &self.program.stages[id];
        matches!((stage.role, stage.sink), (Role::Aggregate(..), Sink::Scalar | Sink::Stream))
            && depth + 1 == stage.stack.len()
            && !stage.is_product()
    }

    /// Whether that loop, besides, does nothing but intersect the last levels of its stage's factors.
    fn is_plain_total(&self, id: StageId, depth: usize) -> bool {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let body = stage.loop_at(depth);
        let is_member =
            |factor: &FactorId| body.members.iter().any(|member| member.factor == *factor);
        let is_plain = |factor: &FactorId| match program.factors[*factor].source {
            Source::Bounds(_) => true,
            _ => is_member(factor) && program.factors[*factor].powers.is_empty(),
        };
        self.tuned
            && self.has_total_at(id, depth)
            && body.hosted.is_empty()
            && body.ready.iter().all(is_plain)
            && stage
                .factors
                .iter()
                .all(|factor| is_member(factor) || !program.factors[*factor].multiplied)
            && body.members.iter().all(|member| {
                member.level + 1 == program.factors[member.factor].levels.len()
                    && !program.is_cells(member.factor)
            })
    }

    /// Whether the loop is the total of one row, or of the product of two.
    pub fn folds(&self, id: StageId, depth: usize) -> bool {
        let members = &self.program.stages[id].loop_at(depth).members;
        self.is_plain_total(id, depth)
            && members.len() <= 2
            && members.iter().all(|member| self.program.factors[member.factor].multiplied)
    }

    fn fold(&mut self, id: StageId, depth: usize) -> Kernel {
        let members = &self.program.stages[id].loop_at(depth).members;
        self.folds(id, depth).then(|| {
            let (total, values) = (self.of_stage("total", id), self.values(members[0].factor).0);
            match members.get(1).map(|other| self.of_factor("vector", other.factor, 0)) {
                None => (quote!(is_long(driver)), quote!(#total = fold_one(driver, #values)?;)),
                Some(vector) => (
                    quote!(is_long(driver) && #vector.covers(driver)),
                    quote!(#total = fold_two(driver, #values, #vector)?;),
                ),
            }
        })
    }

    /// Both loops of a routine that folds each row of one binary relation.
    fn all_rows(&mut self, id: StageId, depth: usize) -> Kernel {
        let stage = &self.program.stages[id];
        let [outer, inner] = &stage.loops[..] else { return None };
        let ([parents], [driver, vector @ ..]) = (&outer.members[..], &inner.members[..]) else {
            return None;
        };
        let applies = depth == 0
            && self.folds(id, 1)
            && outer.hosted.is_empty()
            && outer.ready.is_empty()
            && stage.ready.is_empty()
            && inner.ready.len() == inner.members.len()
            && parents.factor == driver.factor
            && self.is_binary(driver);
        applies.then(|| {
            let (operator, trie, values) =
                (self.operator_type(id), self.trie(driver.factor), self.values(driver.factor).0);
            let source = quote!(PhantomData::<#operator>, (#trie, driver, #values));
            match vector.first().map(|other| self.of_factor("vector", other.factor, 0)) {
                None => (quote!(walk.is_whole()), quote!(total_rows(#source, rows)?;)),
                Some(vector) => (
                    quote!(walk.is_whole() && #vector.covers_leaves(#trie)),
                    quote!(multiply_rows(#source, #vector, rows)?;),
                ),
            }
        })
    }

    /// Both loops of an accumulation in which one row chooses and scales the rows of a binary relation.
    fn scatter(&mut self, id: StageId, depth: usize) -> Kernel {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let [.., outer, inner] = &stage.loops[..] else { return None };
        let ([driver, index], [added]) = (&outer.members[..], &inner.members[..]) else {
            return None;
        };
        let is_plain = |&factor: &FactorId| {
            program.factors[factor].multiplied && program.factors[factor].powers.is_empty()
        };
        let applies = self.tuned
            && depth + 2 == stage.stack.len()
            && matches!(stage.sink, Sink::Accumulate | Sink::Cells)
            && stage.factors.len() == 2
            && stage.factors.iter().all(is_plain)
            && (&outer.ready[..], &inner.ready[..]) == (&[driver.factor], &[added.factor])
            && program.next_level(driver) == driver.level + 1
            && !program.is_cells(driver.factor)
            && index.factor == added.factor
            && self.is_binary(added);
        applies.then(|| {
            let (scales, values) = (self.values(driver.factor).0, self.values(added.factor).0);
            let (index, trie, name) = (
                self.index(added.factor),
                self.trie(added.factor),
                self.of_factor("added", added.factor, 0),
            );
            let added = self
                .set_up(name, |name| quote!(let #name = (#index, #trie.leaf_extent(), #values);));
            let cells = self.accumulator(id);
            (
                quote!(walk.is_whole()),
                quote!(scatter_rows(driver.keys, &#scales[driver.first..], &#added, #cells)?;),
            )
        })
    }

    /// Whether `member` is the second level of a relation with two attributes and no more columns.
    fn is_binary(&self, member: &Member) -> bool {
        member.level == 1
            && matches!(&self.program.factors[member.factor].source, Source::Atom { order, constants: 0, .. } if order.len() == 2)
    }

    /// An innermost loop over `Set`s only counts.
    fn count(&mut self, id: StageId, depth: usize, clipped: bool) -> Kernel {
        let stage = &self.program.stages[id];
        let (driver, others) = stage.loop_at(depth).members.split_first()?;
        // An existential quantifier does better to stop at its first key.
        if !self.is_plain_total(id, depth) || (stage.is_quantifier() && !others.is_empty()) {
            return None;
        }
        let all_one = self.all_one(stage.factors.iter().copied())?;
        let count = if others.is_empty() {
            quote!(driver.len() as u64)
        } else {
            let against = self.against(id, others);
            let fresh = matches!(others, [Member { access: Access::Gallop, .. }]);
            (fresh || against.is_some()).then_some(())?;
            let (cpu, driver) = (self.cpu(), self.driver(id, driver, clipped));
            against
                .map(|against| quote!(count_marked(#cpu, &[0], &Counted::One(#driver), #against)?))
                .unwrap_or_else(|| {
                    let other = self.members(id, &others[0]);
                    quote!(count_common(#cpu, #driver, #other))
                })
        };
        let (total, kind) = (self.of_stage("total", id), self.total_type(id));
        Some((all_one, quote!(#total = #kind::ones(#count)?;)))
    }

    /// The two innermost loops over `Set`s, where the outer only chooses the row that the inner counts.
    fn count_below(&mut self, id: StageId, depth: usize, clipped: bool) -> Kernel {
        let (program, body) = (self.program, self.program.stages[id].loop_at(depth));
        let (inner, message) = self.inner_total(id, depth).filter(|_| body.hosted.len() == 1)?;
        let last = program.stages[inner].loop_at(depth + 1);
        let (counted, hoisted) = last.members.split_first()?;
        let is_last =
            |member: &Member| member.level + 1 == program.factors[member.factor].levels.len();
        let (chosen, filters): (Vec<Member>, Vec<Member>) =
            body.members[1..].iter().partition(|member| member.factor == counted.factor);
        let only_joins =
            |&factor: &FactorId| !matches!(program.factors[factor].source, Source::Test(_));
        let applies = self.is_plain_total(inner, depth + 1)
            && !program.stages[id].is_quantifier()
            && program.stages[inner].ready.is_empty()
            && last
                .ready
                .iter()
                .all(|&factor| !matches!(program.factors[factor].source, Source::Bounds(_)))
            && body.ready.iter().all(only_joins)
            && self.is_binary(counted)
            && matches!(chosen[..], [Member { access: Access::Index, .. }])
            && is_last(&body.members[0])
            && filters.len() <= 1
            && filters.iter().all(|member| member.access == Access::Marks && is_last(member));
        if !applies {
            return None;
        }
        let factors = program.stages[id].factors.iter().chain(&program.stages[inner].factors);
        let all_one = self.all_one(factors.copied().filter(|&factor| factor != message))?;
        let (against, cpu) = (self.against(inner, hoisted)?, self.cpu());
        let (index, blocks) = (self.index(counted.factor), self.blocks(inner, counted.factor));
        let trie = self.of_factor("counted", counted.factor, 0);
        let trie = self.set_up(trie, |name| quote!(let #name = Counted::Below(#index, #blocks);));
        let parents = filters.first().map_or(quote!(driver.keys), |filter| {
            let (hoisted, row) =
                (self.hoisted(filter.factor, filter.level), self.members(id, filter));
            let driver = self.driver(id, &body.members[0], clipped);
            quote!(#hoisted.filter(#cpu, #row, #driver)?)
        });
        let (total, kind) = (self.of_stage("total", id), self.total_type(id));
        let call = quote! {
            let parents = #parents;
            if !parents.is_empty() {
                #total = #kind::ones(count_marked(#cpu, parents, &#trie, #against)?)?;
            }
        };
        Some((quote!(#all_one && walk.is_whole()), call))
    }

    /// `members` as the hoisted rows of a counting kernel, if they are that.
    fn against(&mut self, id: StageId, members: &[Member]) -> Option<TokenStream> {
        let fit = (1..=MOST_HOISTED).contains(&members.len())
            && members.iter().all(|member| member.access == Access::Marks);
        fit.then(|| {
            let rows = members.iter().map(|member| {
                let (hoisted, members) =
                    (self.hoisted(member.factor, member.level), self.members(id, member));
                quote!((&mut *#hoisted, #members))
            });
            quote!([#(#rows),*])
        })
    }

    /// A member's row, with its bit blocks if it is the second level of a binary relation.
    fn members(&mut self, id: StageId, member: &Member) -> TokenStream {
        let (factor, row) = (&self.program.factors[member.factor], self.row(member));
        let parent = match &factor.source {
            Source::Atom { item, order, constants: 1 } if order.len() == 2 => {
                self.constant(*item, order[0])
            }
            _ if self.is_binary(member) => self.codes(id, &factor.levels[..1]).remove(0),
            _ => return self.without_blocks(member, &row),
        };
        let (level, blocks) = (self.level(member), self.blocks(id, member.factor));
        quote!(Members::new(#row, #level, #blocks, #parent))
    }

    /// The blocks of a whole row are of no use to a part of it.
    fn driver(&mut self, id: StageId, member: &Member, clipped: bool) -> TokenStream {
        if clipped {
            self.without_blocks(member, &quote::format_ident!("driver"))
        } else {
            self.members(id, member)
        }
    }

    fn without_blocks(&mut self, member: &Member, row: &Ident) -> TokenStream {
        let level = self.level(member);
        quote!(Members::new(#row, #level, BlockRows::none(), 0))
    }

    /// All the keys of a member's level.
    fn level(&mut self, member: &Member) -> TokenStream {
        let (trie, level) = (
            self.trie(member.factor),
            member.level + self.program.factors[member.factor].constants(),
        );
        if self.fused_message(member.factor).is_some() {
            return quote!(#trie.keys(#level));
        }
        let name = self.of_factor("keys", member.factor, member.level);
        self.set_up(name, |name| quote!(let #name = #trie.keys(#level);)).into_token_stream()
    }

    /// Built only if `counter` does turn out to count.
    fn blocks(&mut self, counter: StageId, factor: FactorId) -> Ident {
        let (name, trie, wanted) =
            (self.of_factor("blocks", factor, 0), self.trie(factor), self.counting(counter));
        self.set_up(
            name,
            |name| quote!(let #name = if #wanted { #trie.blocks() } else { BlockRows::none() };),
        )
    }

    /// The stage that a total's loop hosts last, and its factor, if it is a total by the same operator.
    fn inner_total(&self, id: StageId, depth: usize) -> Option<(StageId, FactorId)> {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let inner = *stage.loop_at(depth).hosted.last()?;
        let factor =
            *stage.factors.iter().find(|&&factor| program.message(factor) == Some(inner))?;
        let child = &program.stages[inner];
        let fits = self.has_total_at(id, depth)
            && (child.sink, child.operator(), child.twin) == (Sink::Scalar, stage.operator(), None)
            && program.factors[factor].powers.is_empty();
        fits.then_some((inner, factor))
    }

    /// The last hosted stage and the rest of the loop's body. Where only `Set`s lie between two totals,
    /// the inner goes into the outer as it is, without a branch on whether it is empty.
    pub fn merged_totals(&mut self, id: StageId, depth: usize) -> Option<TokenStream> {
        let (inner, factor) = self.inner_total(id, depth)?;
        let all_one = self.all_one(
            self.program.stages[id].factors.iter().copied().filter(|&other| other != factor),
        )?;
        let loops = self.stage(inner, &quote!(continue));
        let (outer, total, message) = (
            self.of_stage("total", id),
            self.of_stage("total", inner),
            self.of_stage("message", inner),
        );
        let (leave, general) = (self.leave_if_settled(id), self.proceed(id, depth));
        Some(quote! {
            #loops
            if #all_one {
                #outer.merge(#total)?;
                #leave
            } else if let Some(#message) = #total.finish() {
                #general
            }
        })
    }
}
