"""What did quitting smoking do to each person's weight? The NHEFS study, with scikit-learn."""

import sys
import warnings

import causalband as cb

# The report lists any warnings.
warnings.simplefilter("ignore", cb.CausalBandWarning)

data = cb.load_nhefs()
covariates = data.drop(columns=["id", "quit", "weight_change"])
band = cb.CausalBand(random_state=1)
band.fit(covariates, data.weight_change, treated=data.quit, id=data.id)

effects = band.predict_effect()
gammas = band.gamma_values()
print(effects, gammas, sep="\n\n")

above, below = (effects.lower > 0).sum(), (effects.upper < 0).sum()
person, gamma = effects.iloc[int(gammas.gamma_value.argmax())], gammas.gamma_value.max()
print(f"""
Each interval is for one person: their weight change in kg if they quit, less that if they did not.
Of {len(effects)} intervals, {above} lie above zero and {below} below. One in ten may miss.
For person {person.id}, quitting adds {person.lower:.1f} to {person.upper:.1f} kg.
To explain that away, something unmeasured would have to change the odds of quitting
{gamma:.1f}-fold: that is their gamma value.
""")

path = sys.argv[1] if len(sys.argv) > 1 else "report.html"
cb.report(band, path, outcome="weight change (kg)", treatment="quitting smoking")
print(f"The report is in {path}")
