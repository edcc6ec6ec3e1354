// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"
	"iter"
	"time"

	"saraband/agent/battery"
	"saraband/agent/sonar"
	"saraband/planner"
	"saraband/planner/policy"
	"saraband/store"
	"saraband/testbed/runfile"
)

func shape1[A any](func(time.Duration, A) A) (_ *A) { return }

func shape2[A any](func() *A) (_ *A) { return }

func shape3[A any](*A) (_ *A) { return }

func shape4[A any](func(battery.Meter, A, string) *battery.Counter) (_ *A) { return }

func implementation1[A any](_ *A) (_ interface {
	Assume(battery.Level)
	Level() (battery.Level, error)
	Spend(A)
}) {
	return
}

func shape5[A any](func(A)) (_ *A) { return }

func shape6[A any](func(A) error) (_ *A) { return }

func underlying1[T ~float64](*T) { return }

func shape7[A any](func() A) (_ *A) { return }

func shape8[A any](func(A) A) (_ *A) { return }

func shape9[A any](func([]sonar.Config, float64) (A, bool)) (_ *A) { return }

func shape10[A any](func(A) (A, error)) (_ *A) { return }

func shape11[A any](func() (A, A)) (_ *A) { return }

func implementation2[A any](_ *A) (_ interface {
	Health() error
	SetRadius(A) (A, error)
	Span() (A, A)
}) {
	return
}

func shape12[A any, B any](func(context.Context, planner.Config, planner.Network, func(*A) error) B) (_ *A, _ *B) {
	return
}

func shape13[A any](*[]A) (_ *A) { return }

func shape14[A any](*iter.Seq2[*A, error]) (_ *A) { return }

func implementation3[A any](_ *A) (_ interface {
	Now() time.Duration
	Receive(context.Context, time.Duration) []A
	Send([]A)
	Shaky() bool
}) {
	return
}

func shape15[A any](func(context.Context, time.Duration) []A) (_ *A) { return }

func shape16[A any](func([]A)) (_ *A) { return }

func implementation4[A any, B any](_ *A, _ *B) (_ interface {
	FillAndSend([]A, func(int, *B))
	Now() time.Duration
	Receive(context.Context, time.Duration) []A
	Send([]A)
	Shaky() bool
}) {
	return
}

func shape17[A any, B any](func([]A, func(int, *B))) (_ *A, _ *B) { return }

func shape18[A any](**A) (_ *A) { return }

func shape19[A any](func() []A) (_ *A) { return }

func implementation5[A any](_ *A) (_ interface {
	Observe(*A)
}) {
	return
}

func shape20[A any](func(*A)) (_ *A) { return }

func implementation6[A any](_ *A) (_ interface {
	Plan(*policy.Field) []A
}) {
	return
}

func shape21[A any](func(*policy.Field) []A) (_ *A) { return }

func shape22[A any](func(string, A, ...store.File) (*store.Folder, error)) (_ *A) { return }

func shape23[A any](func(context.Context, *store.SweepResults, A) error) (_ *A) { return }

func shape24[A any](func(context.Context, A) (store.Source, error)) (_ *A) { return }

func shape25[A any](func(*A) error) (_ *A) { return }

func shape26[A any](func([]A) error) (_ *A) { return }

func shape27[A any](func() (A, bool)) (_ *A) { return }

func shape28[A any](func(func([]A) error)) (_ *A) { return }

func shape29[A any](func() iter.Seq2[*A, error]) (_ *A) { return }

func implementation7[A any, B any, C any, D any](_ *A, _ *B, _ *C, _ *D) (_ interface {
	End() (A, bool)
	OnDetections(func([]B) error)
	Rounds() iter.Seq2[*C, error]
	Run() D
}) {
	return
}

func shape30[A any](func() []*A) (_ *A) { return }

func shape31[A any, B any](func(context.Context, *runfile.Spec, func(*A)) B) (_ *A, _ *B) { return }

func shape32[A any](*func(*A)) (_ *A) { return }

func shape33[A any](*[][]A) (_ *A) { return }

func shape34[A any, B any](*func(string, A) (B, error)) (_ *A, _ *B) { return }

func underlying2[T ~string](*T) { return }

func shape35[A any](**[2]A) (_ *A) { return }

func shape36[A any](*map[string]A) (_ *A) { return }

func shape37[A any, B any](func(A, *B) runfile.Scenario) (_ *A, _ *B) { return }

func shape38[A any](func(*A) int) (_ *A) { return }

func underlying3[T ~uint32](*T) { return }

func shape39[A any, B any](func(A) B) (_ *A, _ *B) { return }

func shape40[A any, B any](func(A, time.Duration, B, B) B) (_ *A, _ *B) { return }

func shape41[A any, B any](func(A, time.Duration, int) B) (_ *A, _ *B) { return }

func shape42[A any](func(A) string) (_ *A) { return }

func shape43[A any](func(string, []byte) (A, error)) (_ *A) { return }

func shape44[A any](func(A) (string, []byte, error)) (_ *A) { return }

func underlying4[T ~[]A, A any](*T) (_ *A) { return }

func shape45[A any](func([]A) bool) (_ *A) { return }

func shape46[A any](func(int) []A) (_ *A) { return }

func shape47[A any](func(int) A) (_ *A) { return }

func shape48[A any, B any](func(int, A) B) (_ *A, _ *B) { return }

func underlying5[T ~int64](*T) { return }

func shape49[A any](**struct {
	Lat *A `yaml:"lat"`
	Lon *A `yaml:"lon"`
}) (_ *A) {
	return
}

func shape50[A any](func(string) A) (_ *A) { return }

func shape51[A any](func(A, string, ...any)) (_ *A) { return }

func shape52[A any](func(A) bool) (_ *A) { return }

func shape53[A any](func([]A) []int) (_ *A) { return }

func shape54[A any, B any](func([]A) iter.Seq2[int, B]) (_ *A, _ *B) { return }

func shape55[A any, B any](func(A) (B, bool)) (_ *A, _ *B) { return }

func shape56[A any](func(time.Duration) A) (_ *A) { return }

func shape57[A any, B any](func(int, []A) *B) (_ *A, _ *B) { return }

func shape58[A any](func([]A) float64) (_ *A) { return }

func shape59[A any](func(int, A, []A) A) (_ *A) { return }

func shape60[A any, B any](func(int, []A) ([]B, bool)) (_ *A, _ *B) { return }

func shape61[A any](func(int, []A) A) (_ *A) { return }

func underlying6[T ~[32]byte](*T) { return }

func shape62[A any](func(*A, string, ...any)) (_ *A) { return }

func shape63[A any, B any, C any, D any](func(A, B, []C) D) (_ *A, _ *B, _ *C, _ *D) { return }

func shape64[A any, B any](func([]A) B) (_ *A, _ *B) { return }

func shape65[A any, B any](func(A, B)) (_ *A, _ *B) { return }
