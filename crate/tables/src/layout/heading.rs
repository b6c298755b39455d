//! What a heading in a table of terms says, taken by itself.

use super::qualifiers::Qualifiers;
use super::words::{self, fold};
use crate::cells::Row;
use crate::numbers::units::{self, Unit};
use crate::role::Role;

/// What a heading says.
#[derive(Debug, Clone, Default)]
pub(crate) struct Meaning {
    pub role: Option<Role>,
    /// The role that it suggests but does not prove, as "Value" and "Mean (log10)" do.
    pub hint: Option<Role>,
    /// The probability in `EF95` or `Low (5%)`.
    pub level: Option<f64>,
    /// Whether other tables use the heading for something else, as they do "Exposure".
    pub is_loose: bool,
    /// What the rest of it says.
    pub words: Qualifiers,
}

/// Headings, in lower case with only their letters and digits.
const HEADINGS: [(Role, &str); 27] = [
    (
        Role::Name,
        "name names term terms label asset task item component source activity risk fund security stock \
        instrument assetclass prospect event scenario interferer workpackage bezeichnung nom",
    ),
    (
        Role::Weight,
        "weight weights w wt exposure holding holdings multiplier gewicht gewichtung poids allocation \
        portfolioweight marketvalue currentvalue valuetoday amountinvested invested investment notional positionvalue \
        positionsize mv marktwert",
    ),
    (Role::Mu, "mu μ µ meanlog logmean lnmean muln mulog"),
    (Role::Sigma, "sigma σ sdlog logsd lnsd sigmaln sigmalog"),
    (
        Role::Mean,
        "mean average avg expected expectedvalue expectation arithmeticmean bestestimate ibnr reserve \
        mittelwert erwartungswert moyenne",
    ),
    (
        Role::Sd,
        "sd std stdev stddev standarddeviation stddeviation standarddev standardabweichung stdabw écarttype \
        se stderr stderror standarderror mackse predictionerror",
    ),
    (
        Role::Cv,
        "cv cov coefficientofvariation coeffofvariation rsd relativesd sdrelative variationskoeffizient",
    ),
    (Role::Variance, "variance varianz"),
    (
        Role::MEDIAN,
        "median gm geomean geometricmean geommean meangeometric",
    ),
    (
        Role::Gsd,
        "gsd geosd geomsd geometricsd geometricstd geometricstdev geometricstddev geostddev sdgeometric \
        geometricstandarddeviation sigmag σg sdg",
    ),
    (
        Role::Low,
        "low lower lowerbound lowerlimit lowerci cilower lo lb min minimum optimistic best",
    ),
    (
        Role::High,
        "high upper upperbound upperlimit upperci ciupper hi ub max maximum pessimistic worst",
    ),
    (Role::Level, "level confidence confidencelevel coverage"),
    (Role::ErrorFactor, "ef errorfactor efat errorfactorat"),
    (
        Role::ExpectedReturn,
        "return returns expectedreturn expectedreturns expreturn expret ret er meanreturn averagereturn \
        avgreturn arithmeticreturn rendite erwarteterendite rendement",
    ),
    (
        Role::Volatility,
        "volatility vol vola stdevofreturn returnsd sdreturn returnvolatility expectedvolatility volatilität volatilité",
    ),
    (Role::Horizon, "horizon timehorizon holdingperiod"),
    (Role::Count, "occurrences copies"),
    (
        Role::Frequency,
        "frequency freq lambda λ poissonmean poissonrate meanfrequency expectedfrequency frequencymean \
        expectedcount expectedclaims expectedevents events eventrate claimfrequency claimsperyear eventsperyear \
        timesperyear occurrencesperyear häufigkeit fréquence",
    ),
    (Role::FrequencyVariance, "frequencyvariance"),
    (
        Role::Probability,
        "probability prob likelihood chance probabilityofoccurrence occurrenceprobability \
        probabilityofoccurring probabilityofsuccess chanceofsuccess wahrscheinlichkeit eintrittswahrscheinlichkeit probabilité",
    ),
    (Role::Trials, "trials"),
    (Role::Amount, "fixedamount fixedcost fixedloss"),
    (
        Role::Deductible,
        "deductible ded attachment excess retention selbstbehalt franchise",
    ),
    (
        Role::Limit,
        "limit policylimit perclaimlimit claimlimit occurrencelimit peroccurrencelimit limitperoccurrence",
    ),
    (Role::Constant, "constant"),
    (Role::Ignore, "mode mostlikely likely"),
];

/// Headings that mean a weight in some tables, and something else in others.
const PERHAPS_WEIGHTS: &str = "value amount balance position size share wert betrag";
/// Headings that mean a fixed amount beside a probability, if the row has no other figures.
const PERHAPS_AMOUNTS: &str = "amount cost impact loss value severity fine penalty betrag";
/// Headings that usually have the role above, but that some tables use for something else.
const LOOSE: &str = "exposure holding holdings allocation invested investment notional marketvalue \
    currentvalue mv cov events lambda λ se stderr stderror standarderror q1 q3 attachment excess retention franchise";

fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).collect()
}

fn find_in(list: &'static str, word: &str) -> Option<&'static str> {
    list.split(' ').find(|known| *known == word)
}

fn listed(key: &str) -> Option<Role> {
    HEADINGS
        .iter()
        .find(|(_, keys)| find_in(keys, key).is_some())
        .map(|&(role, _)| role)
}

/// The role of a header's cell. A bare 0.05, as pandas heads a quantile, is a percentile.
pub(super) fn role_at(header: &Row, column: usize) -> Option<Role> {
    let text = header.text(column);
    let fraction = text
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|&p| is_customary(p));
    fraction.map(Role::At).or_else(|| meaning(text).role)
}

/// Whether a probability is one at which people state percentiles.
pub(super) fn is_customary(p: f64) -> bool {
    let tail = (1e4 * p.min(1.0 - p)).round();
    tail > 0.0 && (tail % 500.0 == 0.0 || [10.0, 50.0, 100.0, 250.0, 1600.0].contains(&tail))
}

/// Whether a heading may be that of fixed amounts.
pub(super) fn may_name_amounts(heading: &str) -> bool {
    let name = words::stem(heading);
    let first = name.split(' ').next().unwrap_or("");
    find_in(PERHAPS_AMOUNTS, first).is_some()
        && Qualifiers::default()
            .take_from(&name[first.len()..])
            .is_empty()
}

/// The role that a phrase in brackets names. There, "min" may be minutes.
fn role_in_remark(phrase: &str) -> Option<Role> {
    let key = letters(phrase).replace("case", "").replace("estimate", "");
    listed(&key)
        .filter(|_| phrase != "min")
        .or(quantile_in(phrase).map(Role::At))
}

/// The spread in "GSD squared" or "σ²"; empty in "squared" alone.
fn without_square(text: &str) -> Option<&str> {
    let text = text.trim();
    let marks = ["squared", "square", "²", "^2", "**2"];
    // "SD2" could be a second sd, but "GSD2" is how inventories of emissions write GSD².
    if matches!(text, "gsd2" | "sdg2") {
        return Some("gsd");
    }
    let rest = marks
        .iter()
        .find_map(|mark| text.strip_suffix(mark))
        .or(text.strip_prefix("squared "))?;
    let is_spread = listed(&letters(rest)).is_some_and(Role::is_spread);
    (is_spread || rest.is_empty()).then_some(rest.trim())
}

pub(crate) fn meaning(heading: &str) -> Meaning {
    let folded = fold(heading);
    let (name, remark) = folded.split_once(['(', '[']).unwrap_or((&folded, ""));
    let remark = remark.trim_end_matches([')', ']', ':', '*', ' ']);
    let mut meaning = Meaning::default();
    let root = without_square(name);
    meaning.words.is_squared = root.is_some();
    let name = root.unwrap_or(name);
    let core = meaning.words.take_from(name);
    let whole = letters(&format!("{name}{remark}"));
    let with_remark = letters(&format!("{core}{remark}"));
    if let Some(role) = listed(&whole) {
        meaning.role = Some(role);
        // Every letter is part of the role, which leaves only signs such as $.
        let words = &mut meaning.words;
        words.unit = words
            .unit
            .take()
            .or(Unit::read(remark))
            .filter(|unit| unit.is_currency);
        words.unread.clear();
    } else if let Some(role) = on_other_scale(&whole).or_else(|| on_other_scale(&with_remark)) {
        meaning.role = role;
        meaning.words.decibels = units::split_decibels(&whole).map(|level| level.1);
        // A logarithm that is not called natural could be to base 10.
        meaning.is_loose = whole.ends_with("log") && !whole.ends_with("naturallog");
    } else if ["log", "ln", "geom", "rel", "db"]
        .iter()
        .any(|word| remark.contains(word))
    {
        // "Mean (log10)" is not a mean with a unit.
        meaning.hint = listed(&letters(name));
        meaning.words.unread.push(remark.to_owned());
    } else {
        meaning.role = (listed(&letters(name)).or_else(|| listed(&letters(&core))))
            .or_else(|| quantile_in(&core).map(Role::At));
        meaning.read_level(&core, remark);
        meaning.read_subject(&core);
        meaning.read_remark(remark);
    }
    let is_percent_sign = |(at, _): (usize, &str)| {
        !folded[..at]
            .trim_end()
            .ends_with(|c: char| c.is_ascii_digit())
    };
    meaning.words.percent |= folded.match_indices('%').any(is_percent_sign);
    meaning.is_loose |= [letters(name), letters(&core)]
        .iter()
        .any(|key| find_in(LOOSE, key).is_some());
    if meaning.role.is_none() {
        let first = name.split(' ').next().unwrap_or("");
        let is_amount = find_in(PERHAPS_WEIGHTS, &letters(name)).is_some()
            || (find_in(PERHAPS_WEIGHTS, first).is_some() && meaning.words.unit.is_some());
        meaning.hint = meaning.hint.or(is_amount.then_some(Role::Weight));
        if name.trim_end().ends_with(" name") {
            meaning.role = Some(Role::Name);
        } else if words::names_index(heading) || words::names_category(heading) {
            meaning.role = Some(Role::Ignore);
        }
    }
    meaning
}

impl Meaning {
    /// Reads what stands in brackets, phrase by phrase.
    fn read_remark(&mut self, remark: &str) {
        let spaced = remark.replace(", ", ";");
        let phrases = spaced.split([';', '(', ')', '[', ']']).map(str::trim);
        for phrase in phrases.filter(|phrase| !phrase.is_empty()) {
            let is_square = without_square(phrase).is_some() || phrase == "variance";
            if is_square && self.role.is_some_and(Role::is_spread) {
                self.words.is_squared = true;
            } else if !self.is_restated_by(phrase) && !self.words.take_whole(phrase) {
                self.words.unread.push(phrase.to_owned());
                let could_be_unit = phrase == remark
                    && phrase.starts_with(char::is_alphabetic)
                    && letters(phrase).chars().count() > 1
                    && !phrase.contains('%')
                    && role_in_remark(phrase).is_none();
                if could_be_unit {
                    self.words.unknown_unit = Some(Unit {
                        name: letters(phrase),
                        ..Unit::default()
                    });
                }
            }
        }
    }

    /// Whether a phrase only says the role again, as in "P90 (low)" and "SD (σ)".
    fn is_restated_by(&self, phrase: &str) -> bool {
        use Role::*;
        match (self.role, role_in_remark(phrase)) {
            _ if self.level.is_some() && probability_in(phrase) == self.level => true,
            (Some(Variance), _) if without_square(phrase).is_some() => true,
            (Some(At(_) | Low | High), Some(Low | High))
            | (Some(Mean | Mu | ExpectedReturn | Frequency), Some(Mean | Mu))
            | (Some(Sd | Sigma | Volatility), Some(Sd | Sigma | Volatility)) => true,
            (own, said) => said.is_some() && own == said,
        }
    }

    /// Takes "Mean failure rate" for a hint of a mean, of the failure rate.
    fn read_subject(&mut self, core: &str) {
        let Some((first, rest)) = core.split_once(' ').filter(|_| self.role.is_none()) else {
            return;
        };
        let changes_scale = ["log", "ln", "db", "geo", "ret", "growth", "yield"]
            .iter()
            .any(|word| rest.contains(word));
        if matches!(first, "mean" | "median" | "sd") && !changes_scale {
            (self.hint, self.words.subject) = (listed(first), Some(rest.to_owned()));
        }
    }

    /// Reads the probability in "EF95", "Low (5%)", "95% upper", "P90 low" or "Estimate (P90)".
    fn read_level(&mut self, core: &str, remark: &str) {
        let has_digit = |word: &&str| word.contains(|c: char| c.is_ascii_digit());
        let words: String = core.chars().filter(|c| c.is_alphabetic()).collect();
        let others = letters(
            &core
                .split(' ')
                .filter(|word| !has_digit(word))
                .collect::<String>(),
        );
        let in_core = core.split(' ').find(has_digit).and_then(probability_in);
        let in_remark = quantile_in(
            remark
                .trim_end_matches(" ci")
                .trim_end_matches(" confidence"),
        );
        match (
            self.role
                .or_else(|| listed(&words))
                .or_else(|| listed(&others)),
            in_core.or(in_remark),
        ) {
            (Some(Role::ErrorFactor), level) => {
                (self.role, self.level) = (
                    Some(Role::ErrorFactor),
                    level.or_else(|| probability_in(remark)),
                );
            }
            (Some(role @ (Role::Low | Role::High)), level @ Some(_)) => {
                (self.role, self.level) = (Some(role), level)
            }
            (None, Some(p)) if core.is_empty() => self.role = Some(Role::At(p)),
            (Some(Role::Ignore | Role::MEDIAN), Some(0.5)) => self.role = Some(Role::MEDIAN),
            _ => {}
        }
    }
}

/// The role of a heading that ends in decibels or a logarithm; `Some(None)` for unknown decibels.
fn on_other_scale(key: &str) -> Option<Option<Role>> {
    let without = |endings: &[&str]| endings.iter().find_map(|ending| key.strip_suffix(ending));
    if let Some(bare) = without(&["indbm", "indb", "dbm", "dbw", "db"]) {
        let bare = ["power", "shadowing"]
            .iter()
            .find_map(|word| {
                bare.strip_suffix(word)
                    .or(bare.strip_prefix(word))
                    .filter(|rest| !rest.is_empty())
            })
            .unwrap_or(bare);
        return Some(match (listed(bare), bare) {
            (Some(Role::Mu | Role::Mean | Role::At(_) | Role::Level), _) | (_, "power") => {
                Some(Role::MuDb)
            }
            (Some(Role::Constant), _) => Some(Role::Constant),
            (Some(Role::Sigma | Role::Sd), _) | (_, "spread" | "shadowing") => Some(Role::SigmaDb),
            _ => None,
        });
    }
    match listed(without(&[
        "ofln",
        "oflog",
        "oflogs",
        "logscale",
        "naturallog",
        "log",
        "ln",
    ])?)? {
        Role::Mean | Role::Mu => Some(Some(Role::Mu)),
        Role::Sd | Role::Sigma => Some(Some(Role::Sigma)),
        _ => None,
    }
}

/// The probability of a quantile's heading: `P5`, `97.5%`, `q0.05`, `99th percentile`.
fn quantile_in(name: &str) -> Option<f64> {
    let words: String = name.chars().filter(|c| c.is_alphabetic()).collect();
    let word = ["th", "st", "nd", "rd"]
        .iter()
        .find_map(|ending| words.strip_prefix(ending))
        .unwrap_or(&words);
    let is_quantile = matches!(
        word,
        "p" | "q" | "pct" | "pctl" | "ile" | "percentile" | "quantile"
    ) || (word.is_empty() && (name.contains('%') || !words.is_empty()));
    // Q1 and Q3 are quartiles; any other Q is a percentile or a probability.
    match name {
        "q1" => Some(0.25),
        "q3" => Some(0.75),
        // Proved, probable and possible reserves, which are exceeded with probability 90%, 50% and 10%.
        "1p" => Some(0.1),
        "2p" => Some(0.5),
        "3p" => Some(0.9),
        _ => probability_in(name).filter(|_| is_quantile),
    }
}

/// The probability in `p5`, `97.5%` or `q0.05`.
fn probability_in(heading: &str) -> Option<f64> {
    let digits = heading
        .trim_matches(|c: char| !c.is_ascii_digit())
        .replace(',', ".");
    let is_percent = heading.contains('%') || heading.contains("perc") || heading.starts_with('p');
    let exponent = if digits.starts_with("0.") && !is_percent {
        0
    } else {
        -2
    };
    // q025 is 2.5% to some and 25% to others.
    let is_padded = digits.len() > 2 && digits.starts_with('0') && !digits.contains('.');
    format!("{digits}e{exponent}")
        .parse()
        .ok()
        .filter(|&p| p > 0.0 && p < 1.0 && !is_padded)
}
