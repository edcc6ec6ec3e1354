package server

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"saraband/cmd/internal/server/api"
	"saraband/internal/input"
)

// answer makes a handler of a function that returns a value or an error.
func answer[T any](s *server, status int, handle func(*http.Request) (T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		value, err := handle(r)
		if err == nil {
			reply(w, status, value)
			return
		}
		refusal, ok := errors.AsType[*api.Error](err)
		switch {
		case ok:
		case input.IsBad(err):
			refusal = refuse(http.StatusBadRequest, "%v", err)
		default:
			s.log.Error("a request failed", "route", r.Pattern, "error", err)
			refusal = refuse(http.StatusInternalServerError, "the server failed: %v", err)
		}
		reply(w, refusal.Status, refusal)
	})
}

func reply[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // a client that has left needs no answer
}

func refuse(status int, format string, args ...any) *api.Error {
	return &api.Error{Status: status, Message: fmt.Sprintf(format, args...)}
}
