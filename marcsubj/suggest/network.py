"""A small neural ranker: fitted by scikit-learn, run by numpy alone so that suggesting starts quickly."""

import warnings
from dataclasses import dataclass

import numpy as np

from marcsubj.suggest.arrays import Array


@dataclass(frozen=True)
class Network:
    mean: Array
    spread: Array
    weights: list[Array]
    biases: list[Array]

    @classmethod
    def fit(cls, inputs: Array, targets: Array, importance: Array, layers: tuple[int, ...], passes: int) -> "Network":
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPClassifier

        # A feature that hardly varied in training must not explode when it does later.
        mean, spread = inputs.mean(axis=0), np.maximum(inputs.std(axis=0), 0.05)
        scaled = ((inputs - mean) / spread).astype(np.float32)
        batch = min(len(inputs), max(64, min(512, len(inputs) // 200)))
        model = MLPClassifier(layers, alpha=0.4, batch_size=batch, random_state=0, warm_start=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            # The slow last round settles the weights, which is what makes the outputs fair probabilities.
            for rate, rounds in ((0.004, passes), (0.0005, 2)):
                model.set_params(learning_rate_init=rate, max_iter=rounds)
                model.fit(scaled, targets, sample_weight=(importance / importance.mean()).astype(np.float32))
        return cls(mean, spread, model.coefs_, model.intercepts_)

    def __call__(self, inputs: Array) -> Array:
        """Probabilities: a row for each row of inputs, a column for each target."""
        values: Array = ((inputs - self.mean) / self.spread).astype(np.float32)
        for weights, bias in zip(self.weights[:-1], self.biases, strict=False):
            values = np.maximum(values @ weights + bias, 0)
        return np.asarray(1 / (1 + np.exp(-np.clip(values @ self.weights[-1] + self.biases[-1], -20, 20))))
