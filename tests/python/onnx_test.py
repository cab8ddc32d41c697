"""Whole models, against ONNX's own evaluator and against scikit-learn."""

import pickle
import warnings

import numpy as np
import onnx
import pytest
import skl2onnx
from onnx import TensorProto, helper
from onnx.reference import ReferenceEvaluator
from sklearn import datasets, linear_model, neural_network, pipeline, preprocessing
from support import assert_within, run_python, toy_plan, under_encryption

import zinc_fhe as zinc

RANDOM = np.random.default_rng(1)
node = helper.make_node


def weights(*shape):
    return RANDOM.normal(0, 0.3, shape).astype(np.float32)


def model_of(nodes, shape, outputs, constants=(), opset=17, kind=TensorProto.FLOAT):
    """Its input is "in.0", which no Python parameter could be named. `outputs` has the rank of each."""
    graph = helper.make_graph(
        nodes,
        "graph",
        [helper.make_tensor_value_info("in.0", kind, shape)],
        [helper.make_tensor_value_info(name, kind, [None] * rank) for name, rank in outputs.items()],
        [onnx.numpy_helper.from_array(np.asarray(values), name) for name, values in dict(constants).items()],
    )
    opsets = [helper.make_opsetid("", opset), helper.make_opsetid("ai.onnx.ml", 3), helper.make_opsetid("own", 1)]
    return helper.make_model(graph, opset_imports=opsets)


def reference(model, x):
    return ReferenceEvaluator(model).run(None, {"in.0": x.astype(np.float32)})[0]


def statistics(prefix, channels):
    arrays = [1 + weights(channels), weights(channels), weights(channels), 0.5 + weights(channels) ** 2]
    return {f"{prefix}{k}": array for k, array in enumerate(arrays)}


def network(batch="batch", flat=None):
    """As PyTorch exports one. Unless `flat` is a shape, its reshape asks for the batch's size."""
    constants = {"k": weights(4, 2, 3, 3), "w": weights(5, 36), "b": weights(5), "zero": [0], "rest": [-1]}
    constants |= statistics("m", 4) | statistics("n", 5) | ({"flat": flat} if flat else {})
    asks = [
        node("Shape", ["p"], ["s"]),
        node("Gather", ["s", "zero"], ["g"]),
        node("Concat", ["g", "rest"], ["flat"], axis=0),
    ]
    nodes = [
        node("Conv", ["in.0", "k"], ["c"], pads=[1, 1, 1, 1]),
        node("BatchNormalization", ["c", "m0", "m1", "m2", "m3"], ["d"]),
        node("Mul", ["d", "d"], ["e"]),
        node("AveragePool", ["e"], ["p"], kernel_shape=[2, 2], strides=[2, 2]),
        *([] if flat else asks),
        node("Reshape", ["p", "flat"], ["f"]),
        node("Gemm", ["f", "w", "b"], ["h"], transB=1, beta=0.5),
        node("BatchNormalization", ["h", "n0", "n1", "n2", "n3"], ["y"], epsilon=0.1),
    ]
    return model_of(nodes, [batch, 2, 6, 6], {"y": 2}, constants)


@pytest.mark.parametrize(
    "model", [network(), network(flat=[0, -1]), network(1, [1, 36])], ids=["asks", "zero", "fixed"]
)
def test_a_network_takes_any_batch(model, tmp_path):
    onnx.save(model, tmp_path / "model.onnx")
    function = zinc.from_onnx(tmp_path / "model.onnx")
    plan = toy_plan(function, {"in.0": zinc.Input((7, 2, 6, 6), 0, 1)}, accuracy=1e-3)
    for count in (7, 3):
        images = RANDOM.uniform(0, 1, (count, 2, 6, 6))
        wanted = np.concatenate([reference(model, image[None]) for image in images])
        assert_within(function(images), wanted, 1e-4)
        assert_within(under_encryption(plan, {"in.0": images}), wanted, 1.1e-3)


def test_batch_normalization_is_folded_in():
    plan = toy_plan(zinc.from_onnx(network()), zinc.Input((7, 2, 6, 6), 0, 1))
    steps = [line.split()[1] for line in str(plan).splitlines() if line[2:3].isdigit()]
    assert steps.count("*") == 1
    assert list(plan.contract.inputs) == ["in.0"]


def test_a_layer_that_others_read_keeps_its_weights():
    nodes = [
        node("Gemm", ["in.0", "w"], ["h"], alpha=2.0),
        node("BatchNormalization", ["h", "n0", "n1", "n2", "n3"], ["z"]),
        node("Gemm", ["z", "w"], ["g"]),
        node("BatchNormalization", ["g", "n0", "n1", "n2", "n3"], ["u"]),
        node("Add", ["h", "u"], ["y"]),
    ]
    model = model_of(nodes, [None, 3], {"y": 2}, {"w": weights(3, 3)} | statistics("n", 3))
    x = weights(4, 3)
    assert_within(zinc.from_onnx(model)(x), reference(model, x), 1e-5)


@pytest.mark.parametrize(
    "options",
    [
        {"group": 2, "pads": [0, 2, 1, 0], "strides": [2, 3]},
        {"group": 2, "dilations": [2, 1], "auto_pad": "SAME_UPPER"},
        {"group": 2, "strides": [2, 2], "auto_pad": "SAME_LOWER"},
        {"group": 2, "dilations": [2], "pads": [3, 0]},
    ],
)
def test_groups_dilations_and_uneven_padding(options):
    axes = 1 if options.get("dilations") == [2] else 2
    shape = (2, 4, 7, 8)[: 2 + axes]
    constants = {"k": weights(*(6, 2, 2, 3)[: 2 + axes]), "b": weights(6)}
    model = model_of([node("Conv", ["in.0", "k", "b"], ["y"], **options)], shape, {"y": len(shape)}, constants)
    x = RANDOM.uniform(-1, 1, shape)
    plan = toy_plan(zinc.from_onnx(model.SerializeToString()), zinc.Input(shape, -1, 1))
    assert_within(under_encryption(plan, x), reference(model, x), 1.1e-4)


def test_an_old_softmax_takes_all_later_axes():
    x = RANDOM.uniform(-1, 1, (2, 3, 4))
    function = zinc.from_onnx(model_of([node("Softmax", ["in.0"], ["y"])], x.shape, {"y": 3}, opset=11))
    assert_within(function(x), np.exp(x) / np.exp(x).sum((1, 2), keepdims=True), 1e-12)


def test_operators_on_constants_are_those_of_the_models_opset():
    nodes = [
        node("Softmax", ["w"], ["p"]),
        node("Squeeze", ["v"], ["column"], axes=[0]),
        node("Shape", ["in.0"], ["s"]),
        node("Gather", ["s", "zero"], ["n"]),
        node("Unsqueeze", ["n"], ["rows"], axes=[0]),
        node("Concat", ["rows", "rest"], ["flat"], axis=0),
        node("Mul", ["in.0", "p"], ["a"]),
        node("Mul", ["a", "column"], ["b"]),
        node("Reshape", ["b", "flat"], ["y"]),
    ]
    w, v, x = weights(1, 2, 2), weights(1, 2, 1), weights(3, 2, 2)
    model = model_of(nodes, [None, 2, 2], {"y": 2}, {"w": w, "v": v, "zero": 0, "rest": [-1]}, opset=11)
    plan = toy_plan(zinc.from_onnx(model), zinc.Input(x.shape, -2, 2))
    assert_within(under_encryption(plan, x), (x * np.exp(w) / np.exp(w).sum() * v).reshape(3, 4), 1e-4)


def test_an_old_batch_normalization_in_training_is_refused():
    nodes = [node("BatchNormalization", ["in.0", "n0", "n1", "n2", "n3"], ["y", "a", "b", "c", "d"])]
    with pytest.raises(zinc.UnsupportedError, match="in training mode"):
        zinc.from_onnx(model_of(nodes, [2, 3], {"y": 2}, statistics("n", 3), opset=9))


def test_a_fixed_batch_whose_samples_meet_stays_fixed():
    nodes = [node("Tanh", ["in.0"], ["t"]), node("ReduceMean", ["t"], ["m"]), node("Sub", ["t", "m"], ["y"])]
    function = zinc.from_onnx(model_of(nodes, [2, 3], {"y": 2}))
    with pytest.raises(zinc.InvalidArgumentError, match="fixes the first axis"):
        toy_plan(function, zinc.Input((4, 3), 0, 1))
    with pytest.raises(zinc.InvalidArgumentError, match=r"has the shape \(2, 3\)"):
        toy_plan(function, zinc.Input((2, 4), 0, 1))
    with pytest.raises(zinc.InvalidArgumentError, match=r"takes the inputs \['in.0'\]"):
        function(x=np.ones((2, 3)))


def test_all_that_cannot_be_taken_is_listed_at_once():
    nodes = [
        node("Relu", ["in.0"], ["fine"]),
        node("Floor", ["fine"], ["a"], name="first"),
        node("Floor", ["a"], ["b"]),
        node("Mystery", ["b"], ["c"], domain="own"),
        node("Cast", ["in.0"], ["whole"], to=TensorProto.INT64),
        node("Div", ["whole", "whole"], ["d"]),
        node("Gather", ["c", "d"], ["e"]),
        node("RandomNormal", [], ["noise"], shape=[1]),
        node("Add", ["e", "noise"], ["y"]),
        node("Round", ["in.0"], ["unused"]),
    ]
    model = model_of(nodes, [3], {"y": 1, "fine": 1})
    with pytest.raises(zinc.UnsupportedError) as caught:
        zinc.from_onnx(model)
    assert str(caught.value).splitlines()[1:] == [
        "  Floor, at 'first' on 'fine', and 1 more",
        "  own.Mystery, at 'c' on 'b'",
        "  Cast to int64, which changes values, at 'whole' on 'in.0'",
        "  Div on integers, which it rounds, at 'd' on 'whole'",
        "  Gather with an encrypted input 1, which must be a constant, at 'e' on 'c'",
        "  RandomNormal, at 'noise'",
        "The other outputs need none of those: give outputs=['fine']",
    ]
    assert_within(zinc.from_onnx(model, outputs=["fine"])([-1, 0, 2]), [0, 0, 2])


def test_an_operator_that_a_later_opset_changes_is_refused(monkeypatch):
    monkeypatch.setitem(zinc._onnx.graph._NEWEST_OPSETS, "", 13)
    nodes = [node("Tanh", ["in.0"], ["a"]), node("Relu", ["a"], ["y"])]
    with pytest.raises(zinc.UnsupportedError, match="model:\n  Relu as a new opset"):
        zinc.from_onnx(model_of(nodes, [3], {"y": 1}))


def test_a_refusal_of_the_planner_names_the_node():
    function = zinc.from_onnx(model_of([node("Log", ["in.0"], ["y"], name="the log")], [3], {"y": 1}))
    with pytest.raises(zinc.InvalidArgumentError, match=r"at the model's node 'the log' on 'in.0' \(Log\)"):
        toy_plan(function, zinc.Input(3, -1, 1))


def test_a_model_of_integers_is_exact_and_may_hide_its_weights():
    nodes = [node("MatMul", ["in.0", "w"], ["h"]), node("Relu", ["h"], ["y"])]
    model = model_of(nodes, [None, 2], {"y": 2}, {"w": [[1, -2], [2, 1]]}, kind=TensorProto.INT64)
    function = pickle.loads(pickle.dumps(zinc.from_onnx(model)))
    for options in ({}, {"hide_constants": True, "constant_range": (-2, 2)}):
        plan = toy_plan(function, zinc.Input((2, 2), -2, 2), "bfv", **options)
        assert_within(under_encryption(plan, [[1, 2], [-2, 2]]), [[5, 0], [2, 6]])


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b"a,b\n1,2\n", lambda b: b[::-1]]
)
def test_a_file_that_is_no_model_is_refused(damage, tmp_path):
    (tmp_path / "model").write_bytes(damage(network().SerializeToString()))
    with pytest.raises(zinc.DamagedError, match="no valid ONNX"):
        zinc.from_onnx(tmp_path / "model")


def test_weights_may_lie_in_a_file_of_their_own(tmp_path):
    model, x = network(), weights(1, 2, 6, 6)
    wanted = reference(model, x)
    onnx.save(model, tmp_path / "model", save_as_external_data=True, location="weights", size_threshold=200)
    assert_within(zinc.from_onnx(str(tmp_path / "model"))(x), wanted, 1e-4)
    (tmp_path / "weights").unlink()
    with pytest.raises(zinc.DamagedError, match="weights"):
        zinc.from_onnx(tmp_path / "model")


def test_onnx_is_needed_only_for_from_onnx():
    code = """
        import sys
        sys.modules["onnx"] = None
        import zinc_fhe
        try:
            zinc_fhe.from_onnx("model.onnx")
        except ImportError as error:
            print(error)
    """
    assert "pip install onnx" in run_python(code)


@pytest.mark.parametrize("norm", ["L1", "L2"])
def test_rows_are_normalized(norm):
    model = model_of([node("Normalizer", ["in.0"], ["y"], domain="ai.onnx.ml", norm=norm)], [None, 3], {"y": 2})
    x = RANDOM.uniform(1, 2, (4, 3))
    plan = toy_plan(zinc.from_onnx(model), zinc.Input(x.shape, 1, 2))
    assert_within(under_encryption(plan, x), preprocessing.normalize(x, norm.lower()), 1e-4)


def fitted(estimator, data):
    rows, targets = data(return_X_y=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pipeline.make_pipeline(preprocessing.StandardScaler(), estimator).fit(rows, targets), rows


def all_of(rows):
    return zinc.Input(rows.shape, rows.min(axis=0), rows.max(axis=0))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(
    ("estimator", "data"),
    [
        (linear_model.LogisticRegression(), datasets.load_breast_cancer),
        (linear_model.LogisticRegression(C=0.02), datasets.load_iris),
        (neural_network.MLPClassifier((8,), random_state=1), datasets.load_breast_cancer),
        (neural_network.MLPClassifier((6,), "tanh", alpha=1, random_state=1), datasets.load_iris),
    ],
    ids=["logistic", "multinomial", "relu", "tanh"],
)
def test_an_exported_classifier_gives_scikit_learns_predictions(estimator, data, dtype):
    model, rows = fitted(estimator, data)
    exported = skl2onnx.to_onnx(model, rows[:1].astype(dtype))
    with pytest.raises(zinc.UnsupportedError, match=r"give outputs=\['output_probability'\]"):
        zinc.from_onnx(exported)
    plan = toy_plan(zinc.from_onnx(exported, outputs=["output_probability"]), {"X": all_of(rows)}, accuracy=1e-3)
    got = under_encryption(plan, rows)
    assert_within(got, model.predict_proba(rows), 1.1e-3)
    assert np.array_equal(got.argmax(axis=1), model.predict(rows))


def test_raw_scores_spare_a_classifier_its_softmax():
    model, rows = fitted(linear_model.LogisticRegression(), datasets.load_digits)
    exported = skl2onnx.to_onnx(model, rows[:1].astype(np.float32), options={type(model[1]): {"raw_scores": True}})
    plan = toy_plan(zinc.from_onnx(exported, outputs=["output_probability"]), all_of(rows), accuracy=1e-3)
    assert_within(under_encryption(plan, rows[:99]), model.decision_function(rows[:99]), 1.1e-3)


def test_an_exported_regression_gives_scikit_learns_predictions():
    model, rows = fitted(linear_model.Ridge(), datasets.load_diabetes)
    plan = toy_plan(zinc.from_onnx(skl2onnx.to_onnx(model, rows[:1].astype(np.float32))), all_of(rows), accuracy=0.01)
    assert_within(under_encryption(plan, rows)[:, 0], model.predict(rows), 0.011)


def test_a_classifier_read_from_its_coefficients_is_right_at_full_security():
    model, rows = fitted(linear_model.LogisticRegression(), datasets.load_breast_cancer)
    scaler, regression = model

    def probability(x):
        return zinc.sigmoid((x - scaler.mean_) / scaler.scale_ @ regression.coef_[0] + regression.intercept_)

    got = under_encryption(zinc.plan(probability, all_of(rows), accuracy=1e-3), rows)
    assert_within(got, model.predict_proba(rows)[:, 1], 1e-3)
    assert np.array_equal(got > 0.5, model.predict(rows))
