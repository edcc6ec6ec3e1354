// Package v1 uses every name that the release at commit 63449d9 exported. It is
// compiled and never run. It is frozen: if it stops compiling, so may a program
// written against that release, and it is the API that needs mending.
//
// Each public package has a generated file of its own. The other generated files
// deal with the types that an outside program can use but cannot name:
//
//   - types.go infers a pointer to each such type, from its first appearance.
//   - shapes.go writes out signatures with a type parameter for each such type.
//     A shape returns pointers to the types that it inferred, so assigning them
//     to the variables of types.go proves that they are still the same types.
//   - reachable.go uses the exported fields and methods of those types.
package v1

// is compiles if its argument is assignable to T. Given a function or a pointer,
// it pins the type exactly.
func is[T any](T) {}

// value gives an operand without an address, which has no pointer methods.
func value[T any](p *T) T { return *p }

// canCompare compiles if T supports == and can be the key of a map.
func canCompare[T comparable](*T) {}

// A literal holds{false: 0, c: 0} has a duplicate key if the constant c is false.
type holds map[bool]int

// Only an untyped constant is assignable to a number or a text.
type (
	number float64
	text   string
)
