// Package leaky exposes an internal type in each way that the test of the public
// API must detect. Names that start with Fine must not be reported.
package leaky

import (
	"iter"

	"example.com/outside/leaky/internal/hidden"
)

const Constant hidden.T = 1

var Variable map[string][]*hidden.T

func Callback(func(hidden.T)) {}

func TypeArgument() iter.Seq[hidden.T] { return nil }

func Indirect() *unexported { return nil }

type unexported struct {
	Next  *unexported
	Field hidden.T
}

type Alias = hidden.T

type Interface interface{ Method() chan hidden.T }

type Struct struct {
	hidden.T
	Field [1]hidden.T
	// Deprecated: It is exempt.
	FineField hidden.T
	private   hidden.T
}

func (*Struct) Method(hidden.T) {}

// Deprecated: It is exempt.
func (*Struct) FineMethod(hidden.T) {}

// Deprecated: It is exempt.
type FineAlias = hidden.T

type FineDefinedType hidden.T

func FineUse(Struct) {}
