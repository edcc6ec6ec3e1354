// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"crypto/tls"
	"log/slog"

	"saraband/broker"
)

// The constants, variables and functions of saraband/broker.
func _() {
	is[func(broker.Config) (*broker.Broker, error)](broker.Start)
}

func _(v *broker.Authority) {
	canCompare(v)
	*v = interface {
		Admit(string, string) (broker.Identity, error)
	}(nil)
	is[func(string, string) (broker.Identity, error)](value(v).Admit)
}

func _(v *broker.Broker) {
	is[func() error](v.Close)
	is[func(string, []byte) error](v.Publish)
	is[func() broker.Stats](v.Stats)
	is[func(string, func(string, []byte)) (func(), error)](v.Subscribe)
	is[func() string](v.URL)
}

func _(v *broker.Config) {
	canCompare(v)
	is[*string](&v.Addr)
	is[**tls.Config](&v.TLS)
	is[*broker.Authority](&v.Authority)
	is[*bool](&v.Insecure)
	is[**slog.Logger](&v.Log)
	_ = broker.Config{
		Addr: v.Addr, TLS: v.TLS, Authority: v.Authority, Insecure: v.Insecure,
		Log: v.Log,
	}
}

func _(v *broker.Identity) {
	is[*[]string](&v.Publish)
	is[*[]string](&v.Read)
	is[*bool](&v.AnyWildcard)
	is[*int](&v.Connections)
	is[*func() bool](&v.Valid)
	_ = broker.Identity{
		Publish: v.Publish, Read: v.Read, AnyWildcard: v.AnyWildcard, Connections: v.Connections,
		Valid: v.Valid,
	}
}

func _(v *broker.Stats) {
	canCompare(v)
	is[*int64](&v.Clients)
	is[*int64](&v.Pending)
	is[*int64](&v.Received)
	is[*int64](&v.Sent)
	is[*int64](&v.Dropped)
	is[*int64](&v.Stalled)
	is[*int64](&v.Refused)
	is[*int64](&v.Denied)
	is[*int64](&v.Revoked)
	is[*int64](&v.Malformed)
	is[*int64](&v.Oversized)
	is[*int64](&v.Throttled)
	is[*int64](&v.TurnedAway)
	is[*int64](&v.Overdrawn)
	is[*int64](&v.Displaced)
	_ = broker.Stats{
		Clients: v.Clients, Pending: v.Pending, Received: v.Received, Sent: v.Sent,
		Dropped: v.Dropped, Stalled: v.Stalled, Refused: v.Refused, Denied: v.Denied,
		Revoked: v.Revoked, Malformed: v.Malformed, Oversized: v.Oversized, Throttled: v.Throttled,
		TurnedAway: v.TurnedAway, Overdrawn: v.Overdrawn, Displaced: v.Displaced,
	}
}
