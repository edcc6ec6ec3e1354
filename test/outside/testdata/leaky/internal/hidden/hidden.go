// Package hidden has a type that only package leaky can name.
package hidden

type T int
