// Lattigo's side of the work in algebra_work.hpp and bootstrap_work.hpp. zinc-bench and
// zinc-bench-bootstrap run it as zinc-lattigo-peer.
//
// Each request is one JSON object. Each answer is one line: "ok" and its values, or "error" and why.
//
//	command    what it does                            values
//	version                                            the versions of Lattigo and Go
//	prepare    makes keys and inputs, and runs once    the bytes of the keys, then the decrypted result
//	bootstrap  the same, for bootstrapping             seconds of set-up, levels to spend, then the same
//	time       runs a prepared operation once more     seconds
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/bits"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/tuneinsight/lattigo/v6/circuits/ckks/bootstrapping"
	"github.com/tuneinsight/lattigo/v6/circuits/ckks/lintrans"
	"github.com/tuneinsight/lattigo/v6/circuits/ckks/polynomial"
	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/schemes/ckks"
	"github.com/tuneinsight/lattigo/v6/utils/bignum"
)

// The fields after the first two are those of Work, and only prepare reads them all.
// bootstrap reads Degree and X, which has the real and the imaginary part of each slot in turn.
type request struct {
	Command, Operation          string
	Degree, Level               int
	Primes, SpecialPrimes       []uint64
	Scale, Radius               float64
	X, Y, Coefficients, Entries []float64
	Steps                       []int
}

// A step is what is timed. As on the other sides, it returns new ciphertexts.
type step func() []*rlwe.Ciphertext

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

type fixture struct {
	request
	parameters ckks.Parameters
	encoder    *ckks.Encoder
	generator  *rlwe.KeyGenerator
	secretKey  *rlwe.SecretKey
	publicKey  *rlwe.PublicKey
	keyBytes   int
}

func newFixture(work request) *fixture {
	f := &fixture{request: work}
	f.parameters = must(ckks.NewParametersFromLiteral(ckks.ParametersLiteral{
		LogN:            bits.TrailingZeros(uint(work.Degree)),
		Q:               work.Primes,
		P:               work.SpecialPrimes,
		LogDefaultScale: bits.TrailingZeros64(uint64(work.Scale)),
	}))
	f.encoder = ckks.NewEncoder(f.parameters)
	f.generator = rlwe.NewKeyGenerator(f.parameters)
	f.secretKey, f.publicKey = f.generator.GenKeyPairNew()
	return f
}

// A short list is repeated over all slots.
func (f *fixture) encrypt(values []float64) *rlwe.Ciphertext {
	slots := make([]float64, f.parameters.MaxSlots())
	for i := range slots {
		slots[i] = values[i%len(values)]
	}
	plain := ckks.NewPlaintext(f.parameters, f.Level)
	check(f.encoder.Encode(slots, plain))
	return must(rlwe.NewEncryptor(f.parameters, f.publicKey).EncryptNew(plain))
}

func (f *fixture) decrypt(ciphertext *rlwe.Ciphertext) []float64 {
	slots := make([]float64, f.parameters.MaxSlots())
	plain := rlwe.NewDecryptor(f.parameters, f.secretKey).DecryptNew(ciphertext)
	check(f.encoder.Decode(plain, slots))
	return slots[:len(f.X)]
}

func (f *fixture) count(key rlwe.EvaluationKey) {
	for _, digit := range key.Value {
		for _, part := range digit[0] {
			f.keyBytes += 8 * f.Degree * (len(part.Q.Coeffs) + len(part.P.Coeffs))
		}
	}
}

func (f *fixture) multiplier() *ckks.Evaluator {
	key := f.generator.GenRelinearizationKeyNew(f.secretKey)
	f.count(key.EvaluationKey)
	return ckks.NewEvaluator(f.parameters, rlwe.NewMemEvaluationKeySet(key))
}

func (f *fixture) rotator(elements []uint64) *ckks.Evaluator {
	set := rlwe.NewMemEvaluationKeySet(nil)
	for _, element := range elements {
		// A matrix lists the identity too, whose key it never reads.
		if element != 1 {
			set.GaloisKeys[element] = f.generator.GenGaloisKeyNew(element, f.secretKey)
			f.count(set.GaloisKeys[element].EvaluationKey)
		}
	}
	return ckks.NewEvaluator(f.parameters, set)
}

func multiply(f *fixture) step {
	evaluator, x, y := f.multiplier(), f.encrypt(f.X), f.encrypt(f.Y)
	return func() []*rlwe.Ciphertext {
		product := must(evaluator.MulRelinNew(x, y))
		check(evaluator.Rescale(product, product))
		return []*rlwe.Ciphertext{product}
	}
}

func rotate(f *fixture) step {
	evaluator, x := f.rotator(f.parameters.GaloisElements(f.Steps)), f.encrypt(f.X)
	return func() []*rlwe.Ciphertext {
		return []*rlwe.Ciphertext{must(evaluator.RotateNew(x, f.Steps[0]))}
	}
}

func rotateMany(f *fixture) step {
	evaluator, x := f.rotator(f.parameters.GaloisElements(f.Steps)), f.encrypt(f.X)
	return func() (turned []*rlwe.Ciphertext) {
		bySteps := must(evaluator.RotateHoistedNew(x, f.Steps))
		for _, steps := range f.Steps {
			turned = append(turned, bySteps[steps])
		}
		return turned
	}
}

func sigmoid(f *fixture) step {
	evaluator, x := f.multiplier(), f.encrypt(f.X)
	// Without its constant term the series is odd, which spares Lattigo the even powers.
	terms := append([]float64{0}, f.Coefficients[1:]...)
	series := polynomial.NewPolynomial(bignum.NewPolynomial(bignum.Chebyshev, terms, [2]float64{-1, 1}))
	series.IsEven = false
	// series.Lazy stays off: with it, Lattigo 6.2.0 gets this series wrong.
	polynomials := polynomial.NewEvaluator(f.parameters, evaluator)
	return func() []*rlwe.Ciphertext {
		scaled := must(evaluator.MulNew(x, 1/f.Radius))
		check(evaluator.Rescale(scaled, scaled))
		y := must(polynomials.Evaluate(scaled, series, f.parameters.DefaultScale()))
		check(evaluator.Add(y, f.Coefficients[0], y))
		return []*rlwe.Ciphertext{y}
	}
}

func matrix(f *fixture) step {
	size := len(f.X)
	diagonals := lintrans.Diagonals[float64]{}
	for d := 0; d < size; d++ {
		diagonals[d] = make([]float64, f.parameters.MaxSlots())
		for slot := range diagonals[d] {
			diagonals[d][slot] = f.Entries[slot%size*size+(slot+d)%size]
		}
	}
	weights := lintrans.NewTransformation(f.parameters, lintrans.Parameters{
		DiagonalsIndexList:        diagonals.DiagonalsIndexList(),
		LevelQ:                    f.Level,
		LevelP:                    f.parameters.MaxLevelP(),
		Scale:                     rlwe.NewScale(f.Primes[f.Level]),
		LogDimensions:             f.parameters.LogMaxDimensions(),
		LogBabyStepGiantStepRatio: 3, // 32 baby steps and 8 giant ones are the fastest
	})
	check(lintrans.Encode(f.encoder, diagonals, weights))
	evaluator, x := f.rotator(weights.GaloisElements(f.parameters)), f.encrypt(f.X)
	matrices := lintrans.NewEvaluator(evaluator)
	return func() []*rlwe.Ciphertext {
		y := must(matrices.EvaluateNew(x, weights))
		check(evaluator.Rescale(y, y))
		return []*rlwe.Ciphertext{y}
	}
}

var operations = map[string]func(*fixture) step{
	"multiply": multiply, "rotate": rotate, "rotate_16": rotateMany, "sigmoid": sigmoid, "matrix": matrix,
}

func version() string {
	lattigo := "of unknown version"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if strings.Contains(module.Path, "tuneinsight/lattigo") {
				lattigo = strings.TrimPrefix(module.Version, "v")
			}
		}
	}
	return lattigo + " on " + runtime.Version()
}

type peer map[string]step

func (prepared peer) prepare(work request) []any {
	build, known := operations[work.Operation]
	if !known {
		panic(fmt.Sprintf("there is no operation %q", work.Operation))
	}
	f := newFixture(work)
	run := build(f)
	values := []any{f.keyBytes}
	for _, ciphertext := range run() {
		for _, value := range f.decrypt(ciphertext) {
			values = append(values, value)
		}
	}
	prepared[work.Operation] = run
	return values
}

func (prepared peer) bootstrap(work request) []any {
	// Here garbage cannot wait for the answer. Go's default would let the heap double, and a tenth
	// costs little, since the collector need not look into polynomials.
	debug.SetGCPercent(10)
	defer debug.SetGCPercent(-1)

	start := time.Now()
	set := bootstrapping.N16QP1546H192H32
	set.SchemeParams.LogN = bits.TrailingZeros(uint(work.Degree))
	set.BootstrappingParams.LogN = &set.SchemeParams.LogN
	parameters := must(ckks.NewParametersFromLiteral(set.SchemeParams))
	circuit := must(bootstrapping.NewParametersFromLiteral(parameters, set.BootstrappingParams))
	secretKey, publicKey := rlwe.NewKeyGenerator(parameters).GenKeyPairNew()
	keys, _, err := circuit.GenEvaluationKeys(secretKey)
	check(err)
	evaluator := must(bootstrapping.NewEvaluator(circuit, keys))
	setup := time.Since(start).Seconds()

	slots := make([]complex128, parameters.MaxSlots())
	for i := range slots {
		slots[i] = complex(work.X[2*i], work.X[2*i+1])
	}
	encoder, plain := ckks.NewEncoder(parameters), ckks.NewPlaintext(parameters, 0)
	check(encoder.Encode(slots, plain))
	x := must(rlwe.NewEncryptor(parameters, publicKey).EncryptNew(plain))
	run := func() []*rlwe.Ciphertext {
		// Bootstrap overwrites its input.
		return []*rlwe.Ciphertext{must(evaluator.Bootstrap(x.CopyNew()))}
	}

	fresh := run()[0]
	check(encoder.Decode(rlwe.NewDecryptor(parameters, secretKey).DecryptNew(fresh), slots))
	values := []any{setup, fresh.Level(), keys.BinarySize()}
	for _, slot := range slots {
		values = append(values, real(slot), imag(slot))
	}
	prepared[work.Operation] = run
	return values
}

func (prepared peer) seconds(operation string) float64 {
	run, known := prepared[operation]
	if !known {
		panic(fmt.Sprintf("%q is not prepared", operation))
	}
	start := time.Now()
	run()
	return time.Since(start).Seconds()
}

func (prepared peer) answer(asked request) (line []any) {
	defer func() {
		if cause := recover(); cause != nil {
			line = []any{"error", strings.ReplaceAll(fmt.Sprint(cause), "\n", " ")}
		}
	}()
	switch asked.Command {
	case "version":
		return []any{"ok", version()}
	case "prepare":
		return append([]any{"ok"}, prepared.prepare(asked)...)
	case "bootstrap":
		return append([]any{"ok"}, prepared.bootstrap(asked)...)
	case "time":
		return []any{"ok", prepared.seconds(asked.Operation)}
	}
	panic(fmt.Sprintf("there is no command %q; there are version, prepare, bootstrap and time", asked.Command))
}

func main() {
	runtime.GOMAXPROCS(1)
	// Garbage is collected once before each answer, so it is in nobody's time, not even Lattigo's.
	// A second collection would empty Lattigo's pools of buffers.
	debug.SetGCPercent(-1)
	prepared := peer{}
	for requests := json.NewDecoder(bufio.NewReader(os.Stdin)); ; {
		var asked request
		if err := requests.Decode(&asked); err == io.EOF {
			return
		} else if err != nil {
			fmt.Println("error cannot read the request:", err)
			os.Exit(1)
		}
		line := fmt.Sprintln(prepared.answer(asked)...)
		runtime.GC()
		fmt.Print(line)
	}
}
