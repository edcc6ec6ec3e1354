package board

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os/exec"
	"strings"
	"time"

	"saraband/agent/sonar"
	"saraband/field/geom"
	"saraband/internal/wait"
	"saraband/internal/yamlfile"
)

// listenFor is how long to wait for echoes, at the default rate. A driver needs a few missed pings
// to report a device as failed.
const listenFor = 5 * time.Second

func (t *selfTest) leftAlone() (Verdict, string) { return Skipped, "left alone: " + t.inUse.Error() }

func (t *selfTest) sonars(ctx context.Context) (Verdict, string) {
	switch {
	case t.VirtualSonar:
		return Warned, "the sonar is virtual: it takes any radius and hears nothing"
	case t.inUse != nil:
		return t.leftAlone()
	}
	array, err := sonar.Open(ctx, t.Sonars, sonar.Options{})
	if err != nil {
		return Failed, fmt.Sprintf("they did not open: %v; check their wiring, or allow a longer --timeout", err)
	}
	smallest, largest := array.Span()
	latest, err := listen(ctx, array, len(t.Sonars))
	if err = cmp.Or(err, array.Close()); err != nil {
		return failed(err)
	}
	verdict, heard := Passed, make([]string, len(t.Sonars))
	for i := range heard {
		if distance, ok := latest[i]; ok {
			heard[i] = fmt.Sprintf("sonar %d heard an echo at %.2f m", i+1, distance)
		} else {
			verdict, heard[i] = Warned, fmt.Sprintf("sonar %d heard no echo; put something in front of it to be sure", i+1)
		}
	}
	return verdict, fmt.Sprintf("set to %v m, %v m and off; %s", smallest, largest, strings.Join(heard, "; "))
}

// listen sets both ends of the span. It returns each sonar's latest echo once all have had one, or
// the time is up.
func listen(ctx context.Context, array *sonar.Array, count int) (map[int]geom.Metres, error) {
	smallest, largest := array.Span()
	for _, radius := range []geom.Metres{smallest, largest} {
		if _, err := array.SetRadius(radius); err != nil {
			return nil, err
		}
	}
	ctx, cancel := context.WithTimeout(ctx, listenFor)
	defer cancel()
	latest := map[int]geom.Metres{}
	for len(latest) < count && ctx.Err() == nil {
		select {
		case e := <-array.Echoes():
			latest[e.Sonar] = e.Distance
		case <-ctx.Done():
		}
	}
	return latest, array.Health()
}

func (t *selfTest) charge(context.Context) (Verdict, string) {
	level, err := t.battery().Level()
	switch {
	case err != nil:
		return failed(err)
	case !level.Measured:
		return Passed, "modelled, so each run sets its charge"
	}
	text := fmt.Sprintf("%.0f of %.0f mAh", level.Charge, level.Capacity)
	if level.Charge == 0 {
		return Failed, text + ", so the node counts as dead; charge the pack, and with an INA2xx then run `saraband-agent recharged`"
	}
	switch current, err := t.Battery.meter().Current(); {
	case err != nil:
		return Passed, text // a gauge need not measure current
	case current <= 0:
		return Warned, fmt.Sprintf("%s, and a draw of %.1f mA; %s", text, current, whyNoDraw)
	default:
		return Passed, fmt.Sprintf("%s, drawing %.1f mA", text, current)
	}
}

func (t *selfTest) model(context.Context) (Verdict, string) {
	m, known := t.Model()
	text := fmt.Sprintf("%.4g*r^%.4g + %.4g mAh a day awake, %.4g asleep", m.A, m.C, m.B, m.Sleep)
	switch {
	case !known:
		return Warned, unknownDraw
	case t.Battery.source() != modelled && t.Energy.B == nil:
		return Warned, text + "; that leaves out the board itself, so run `saraband-agent calibrate`"
	}
	return Passed, text
}

func (t *selfTest) position(ctx context.Context) (Verdict, string) {
	if t.Position.source() == nmea && t.inUse != nil {
		return t.leftAlone()
	}
	// Test with a few fresh fixes: the saved position would not show that the receiver works.
	p := t.Position
	p.Average = yamlfile.Duration(time.Nanosecond)
	source := p.open("")
	defer background(ctx, slog.New(slog.DiscardHandler), source)()
	for {
		fix, err := source.Position()
		switch {
		case err == nil && p.source() == surveyed:
			return Passed, fmt.Sprintf("surveyed at %.2f, %.2f", fix.X, fix.Y)
		case err == nil:
			return Passed, fmt.Sprintf("%.2f, %.2f, give or take %.1f m", fix.X, fix.Y, fix.Error)
		case ctx.Err() != nil:
			return failed(err)
		}
		_ = wait.Sleep(ctx, 50*time.Millisecond) // if ctx ends, look once more
	}
}

func (t *selfTest) deepSleep(context.Context) (Verdict, string) {
	switch {
	case !t.Sleeps():
		return Skipped, "not in use"
	case t.inUse != nil:
		return t.leftAlone()
	}
	program, err := exec.LookPath(t.DeepSleep.Halt[0])
	if err != nil {
		return Failed, fmt.Sprintf("%v; correct deep_sleep.halt", err)
	}
	clock := t.DeepSleep.clock()
	before, err := clock.read("wakealarm")
	if err != nil {
		return failed(err)
	}
	if err := cmp.Or(clock.arm(23*time.Hour), clock.setAlarm(before)); err != nil {
		return failed(err)
	}
	return Passed, fmt.Sprintf("the alarm of %s was set and restored; %s exists, and was not run", clock, program)
}
