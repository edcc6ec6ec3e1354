// Package input marks the errors that users fix by changing their input:
// a file, a flag or a query. Commands exit with status 2 on those.
package input

import (
	"errors"
	"fmt"
)

type badInputError struct{ error }

func (e badInputError) Unwrap() error { return e.error }

// Errorf formats an error about bad input. The text should name the place
// (file and line, flag or node), the cause and the fix.
func Errorf(format string, args ...any) error {
	return badInputError{fmt.Errorf(format, args...)}
}

// IsBad reports whether err is, or wraps, an error made by [Errorf].
func IsBad(err error) bool {
	_, ok := errors.AsType[badInputError](err)
	return ok
}
