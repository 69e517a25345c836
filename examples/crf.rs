//! Trains a conditional random field, which tags four-word sentences, by gradient ascent.
//!
//! Each feature has a factor `exp(θ)`. The log-likelihood's slope by `θ` is the number of times that
//! the feature occurs, less the number that the model expects: `factor × ∂Z/∂factor / Z`.

use ajar::{Relation, Tuple, ajar};

type Text = &'static str;
type Sentence = [Text; 4];

const TAGS: [Text; 3] = ["article", "noun", "verb"];

/// "fish" and "duck" are nouns or verbs, which only their neighbours tell.
const CORPUS: [(Sentence, Sentence); 4] = [
    (["the", "duck", "eats", "fish"], ["article", "noun", "verb", "noun"]),
    (["people", "fish", "the", "lake"], ["noun", "verb", "article", "noun"]),
    (["people", "duck", "the", "ball"], ["noun", "verb", "article", "noun"]),
    (["the", "fish", "eats", "people"], ["article", "noun", "verb", "noun"]),
];

const RATE: f64 = 0.2;

/// A factor for each tag after a tag, and for each tag with a word. Slopes have the same form.
#[derive(Clone)]
struct Model {
    follows: Relation<(Text, Text), f64>,
    says: Relation<(Text, Text), f64>,
}

impl Model {
    fn filled(value: f64) -> Self {
        let words = CORPUS.iter().flat_map(|(words, _)| *words);
        let pairs = |(tag, other)| ((tag, other), 0.0);
        let follows: Relation<_, f64> =
            TAGS.iter().flat_map(|&it| TAGS.map(|tag| (tag, it))).map(pairs).collect();
        let says: Relation<_, f64> =
            words.flat_map(|word| TAGS.map(|tag| (tag, word))).map(pairs).collect();
        Self { follows: follows.map(|_| value), says: says.map(|_| value) }
    }

    /// The slope of the corpus's log-likelihood by each `θ`.
    fn slopes(&self) -> Self {
        let (Self { follows, says }, mut slopes) = (self, Self::filled(0.0));
        for (words, tags) in CORPUS {
            let z = ajar! {
                #[gradient(follows, says)]
                sum A, B, C, D : follows(A, B), follows(B, C), follows(C, D),
                    says(A, words[0]), says(B, words[1]), says(C, words[2]), says(D, words[3])
            };
            slopes.follows.extend(tags.windows(2).map(|pair| ((pair[0], pair[1]), 1.0)));
            slopes.says.extend(tags.into_iter().zip(words).map(|pair| (pair, 1.0)));
            slopes.follows.extend(expected(follows, &z.follows, -z.total));
            slopes.says.extend(expected(says, &z.says, -z.total));
        }
        slopes
    }

    fn train(&mut self, rounds: usize) {
        for _ in 0..rounds {
            let Self { follows, says } = self.slopes();
            for (factors, slopes) in [(&mut self.follows, follows), (&mut self.says, says)] {
                factors.update(|key, factor| {
                    *factor *= (RATE * slopes.get(&key).unwrap_or(0.0)).exp()
                });
            }
        }
    }

    fn tag(&self, words: Sentence) -> Option<Sentence> {
        let Self { follows, says } = self;
        let best = ajar! {
            #[assignment]
            argmax A, B, C, D : follows(A, B), follows(B, C), follows(C, D),
                says(A, words[0]), says(B, words[1]), says(C, words[2]), says(D, words[3])
        }?;
        Some([best.A, best.B, best.C, best.D])
    }
}

/// `factor × derivative / total` for each feature. A gradient has its relation's keys.
fn expected<T: Tuple>(
    factors: &Relation<T, f64>,
    gradient: &Relation<T, f64>,
    total: f64,
) -> impl Iterator<Item = (T, f64)> {
    factors
        .iter()
        .zip(gradient)
        .map(move |((key, factor), (_, slope))| (key, factor * slope / total))
}

const UNSEEN: Sentence = ["the", "people", "fish", "duck"];

fn main() {
    let mut model = Model::filled(1.0);
    model.train(50);
    println!("{UNSEEN:?} is tagged {:?}", model.tag(UNSEEN));
}

#[test]
fn slopes_agree_with_differences_of_an_enumerated_likelihood() {
    let likelihood = |model: &Model| -> f64 {
        let score = |words: Sentence, tags: Sentence| -> f64 {
            let follows = tags.windows(2).map(|pair| model.follows.get(&(pair[0], pair[1])));
            let says = tags.into_iter().zip(words).map(|pair| model.says.get(&pair));
            follows.chain(says).map(Option::unwrap).product()
        };
        let taggings = || (0..81).map(|n| [27, 9, 3, 1].map(|unit| TAGS[n / unit % 3]));
        let z = |words| taggings().map(|tags| score(words, tags)).sum::<f64>();
        CORPUS.into_iter().map(|(words, tags)| (score(words, tags) / z(words)).ln()).sum()
    };
    let mut model = Model::filled(1.0);
    model.train(3);
    let parts: [fn(&mut Model) -> &mut Relation<_, _>; 2] =
        [|it| &mut it.follows, |it| &mut it.says];
    for part in parts {
        for (feature, slope) in part(&mut model.slopes()).iter() {
            let nudged = |by: f64| {
                let mut model = model.clone();
                part(&mut model)
                    .update(|key, it| *it *= if key == feature { by.exp() } else { 1.0 });
                likelihood(&model)
            };
            assert!((slope - (nudged(1e-5) - nudged(-1e-5)) / 2e-5).abs() < 1e-7, "{feature:?}");
        }
    }
    model.train(47);
    assert!(CORPUS.into_iter().all(|(words, tags)| model.tag(words) == Some(tags)));
    assert_eq!(model.tag(UNSEEN), Some(["article", "noun", "verb", "noun"]));
}
