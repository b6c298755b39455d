//! The 21-point Gauss–Kronrod rule on (−1, 1), as tabulated by Piessens et al. (QUADPACK, 1983).

pub(super) const POINTS: usize = 21;

/// The rule's left half: the node, its Kronrod weight, and its weight in the embedded Gauss rule.
#[rustfmt::skip]
const HALF: [[f64; 3]; 11] = [
    [-0.9956571630258081, 0.011694638867371874, 0.0],
    [-0.9739065285171717, 0.032558162307964725, 0.06667134430868814],
    [-0.9301574913557082, 0.054755896574351995, 0.0],
    [-0.8650633666889845, 0.07503967481091996, 0.1494513491505806],
    [-0.7808177265864169, 0.0931254545836976, 0.0],
    [-0.6794095682990244, 0.10938715880229764, 0.21908636251598204],
    [-0.5627571346686047, 0.12349197626206584, 0.0],
    [-0.4333953941292472, 0.13470921731147334, 0.26926671930999635],
    [-0.2943928627014602, 0.14277593857706009, 0.0],
    [-0.14887433898163122, 0.14773910490133849, 0.29552422471475287],
    [0.0, 0.1494455540029169, 0.0],
];

/// The whole rule, with its nodes ascending.
pub(super) const RULE: [[f64; 3]; POINTS] = {
    let mut rule = [[0.0; 3]; POINTS];
    let mut i = 0;
    while i < HALF.len() {
        let [node, kronrod, gauss] = HALF[i];
        rule[POINTS - 1 - i] = [-node, kronrod, gauss];
        rule[i] = HALF[i];
        i += 1;
    }
    rule
};

/// The distances from −1 to the first node, between the nodes, and from the last to 1.
pub(super) const GAPS: [f64; POINTS + 1] = {
    let mut gaps = [1.0 + RULE[0][0]; POINTS + 1];
    let mut i = 1;
    while i < POINTS {
        gaps[i] = RULE[i][0] - RULE[i - 1][0];
        i += 1;
    }
    gaps
};

#[cfg(test)]
mod tests {
    #[test]
    fn both_rules_are_exact_to_their_degree() {
        for (column, degree) in [(1, 0), (1, 30), (2, 0), (2, 18)] {
            let sum: f64 = super::RULE
                .iter()
                .map(|row| row[column] * row[0].powi(degree))
                .sum();
            assert!(
                (sum * f64::from(degree + 1) / 2.0 - 1.0).abs() < 2e-15,
                "{degree}: {sum}"
            );
        }
    }
}
