package mqttnet

import (
	"context"
	"time"

	"saraband/testbed/runfile"
)

// Muster is the former name of [Station.WaitReady].
//
// Deprecated: Use [Station.WaitReady].
func (s *Station) Muster(ctx context.Context, spec *runfile.Spec, timeout time.Duration) []Unfit {
	return s.WaitReady(ctx, spec, timeout)
}
