"""What did quitting smoking do to people's weight? The NHEFS study, with scikit-learn."""

import math
import sys
import warnings

import causalband as cb

# The report lists any warnings.
warnings.simplefilter("ignore", cb.CausalBandWarning)

data = cb.load_nhefs()
covariates = data.drop(columns=["id", "quit", "weight_change"])
band = cb.CausalBand(random_state=1)
band.fit(covariates, data.weight_change, treated=data.quit, id=data.id)

average = band.average_effect().iloc[0]
gained, lost = (band.share_affected(direction).iloc[0] for direction in ("positive", "negative"))
strongest = band.benchmark_gamma().nlargest(1, "q90").iloc[0]
print(f"""What the study shows, with 95% confidence and if there is no hidden confounding:
- On average, quitting changed weight by {average.estimate:+.1f} kg \
({average.lower:+.1f} to {average.upper:+.1f}).
- At least {math.floor(100 * gained.at_least)}% of people are heavier for quitting, \
and {math.floor(100 * lost.at_least)}% to {math.ceil(100 * lost.at_most)}% are lighter.
- Something unmeasured could explain the average away if it changed the odds of quitting
  {average.gamma_value:.1f}-fold, and the share who are heavier at {gained.gamma_value:.1f}-fold: \
that is their gamma value.
  For scale, the strongest measured covariate, {strongest.covariate}, reaches {strongest.q90:.1f}.
""")

effects = band.predict_effect()
print(effects)
outside = ((effects.status != "empty") & ((effects.lower > 0) | (effects.upper < 0))).mean()
print(f"""
Each interval is for one person: their weight change in kg if they quit, less that if they did not.
One in ten may miss, so about 10% could leave out zero by chance alone. Here {outside:.0%} do; the
report says whether that is beyond chance. One person's effect is far less certain than the average.
""")

path = sys.argv[1] if len(sys.argv) > 1 else "report.html"
cb.report(band, path, outcome="weight change (kg)", treatment="quitting smoking")
print(f"The report is in {path}")
