"""A scikit-learn classifier, exported to ONNX, on encrypted rows. It works in the current folder."""

import numpy as np
import onnx
import skl2onnx
import zinc_fhe as zinc
from sklearn import datasets, linear_model, pipeline, preprocessing

rows, labels = datasets.load_breast_cancer(return_X_y=True)
classifier = pipeline.make_pipeline(preprocessing.StandardScaler(), linear_model.LogisticRegression())
onnx.save(skl2onnx.to_onnx(classifier.fit(rows, labels), rows[:1]), "model.onnx")

model = zinc.from_onnx("model.onnx", outputs=["output_probability"])
plan = zinc.plan(model, {"X": zinc.Input(rows.shape, rows.min(axis=0), rows.max(axis=0))}, accuracy=1e-3)

client = zinc.Client(plan.contract)
probabilities = client.decrypt(plan.run(client.encrypt(rows), client.evaluation_keys))
assert np.array_equal(probabilities.argmax(axis=1), classifier.predict(rows))
