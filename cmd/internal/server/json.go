package server

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"saraband/cmd/internal/server/api"
	"saraband/internal/input"
)

// jsonHandler turns a function that returns a value or an error into a JSON handler.
func jsonHandler[T any](s *server, status int, handle func(*http.Request) (T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		value, err := handle(r)
		if err == nil {
			api.Reply(w, status, value)
			return
		}
		apiErr, ok := errors.AsType[*api.Error](err)
		switch {
		case ok:
		case input.IsBad(err):
			apiErr = api.Errorf(http.StatusBadRequest, "%v", err)
		default:
			s.log.Error("a request failed", "route", r.Pattern, "error", err)
			apiErr = api.Errorf(http.StatusInternalServerError, "the server failed: %v", err)
		}
		api.Reply(w, apiErr.Status, apiErr)
	})
}

// decode reads a request's JSON body. form describes that for an error.
func decode[T any](r *http.Request, form string) (s T, err error) {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(&s); err == nil {
		if _, err = decoder.Token(); errors.Is(err, io.EOF) {
			return s, nil
		} else if err == nil {
			err = errors.New("something follows the object")
		}
	}
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return s, errTooLarge
	}
	return s, input.Errorf("the body must be %s: %w", form, err)
}
