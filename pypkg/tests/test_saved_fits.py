import dataclasses
import pickle

import pytest
from sklearn.linear_model import LogisticRegression, QuantileRegressor

import causalband as cb


@pytest.fixture
def loaded(study):
    band = cb.CausalBand(QuantileRegressor(), LogisticRegression(), random_state=1).fit(*study)
    band.predict_effect()
    return pickle.loads(pickle.dumps(band))


def refusal(band, words):
    with pytest.raises(cb.InputError, match=words) as caught:
        band.predict_effect()
    return caught.value.code


def test_a_model_from_other_rows_is_refused(loaded):
    models, name = loaded._fitted.models.fitted, "treated outcome model (cross-fit {} of 4)"
    models[name.format(2)] = models[name.format(3)]
    assert refusal(loaded, r"cross-fit 2 of 4\) was fitted on other rows") == "saved-fit"


@pytest.mark.parametrize("fingerprinted", [True, False])
def test_a_model_for_other_quantile_levels_is_refused(loaded, fingerprinted):
    models = loaded._fitted.models.fitted
    if not fingerprinted:
        models |= {name: dataclasses.replace(m, fingerprint=None) for name, m in models.items()}
    loaded._fitted.settings["alpha"] = 0.2
    assert refusal(loaded, "other quantile levels") == "saved-fit"


def test_a_newer_version_is_refused(loaded):
    loaded._fitted.settings["format"] += 1
    assert refusal(loaded, "newer than this causalband") == "saved-fit"
