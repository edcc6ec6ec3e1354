package board

import (
	"cmp"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"strings"
	"time"

	"saraband/agent/sonar"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/field/geom"
	"saraband/internal/say"
	"saraband/internal/wait"
	"saraband/internal/yamlfile"
	"saraband/wire/link"
)

// A Verdict is the result of testing one part.
type Verdict string

// The verdicts. Only Failed makes the self-test fail.
const (
	Passed  Verdict = "ok"
	Warned  Verdict = "warning"
	Skipped Verdict = "skipped"
	Failed  Verdict = "FAILED"
)

// A Finding is the result for one part and, if something is wrong, how to fix it.
type Finding struct {
	Part    string
	Verdict Verdict
	Text    string
}

// selfTest is one call of [SelfTest].
type selfTest struct {
	Settings
	timeout time.Duration
	now     func() time.Time
	// inUse, if not nil, is why the devices that need exclusive access cannot be tested.
	inUse error
}

// SelfTest tests each part in turn, with a timeout for each. If an agent is running, it only reads,
// and skips the parts that need exclusive access. It never publishes, so the planner does not see
// it.
func SelfTest(ctx context.Context, s Settings, timeout time.Duration, report func(Finding)) {
	(&selfTest{Settings: s, timeout: timeout, now: time.Now}).run(ctx, report)
}

func (t *selfTest) run(ctx context.Context, report func(Finding)) {
	lock, err := lockState(t.State)
	t.inUse = err
	if err == nil {
		defer lock.Close()
	}
	for _, part := range []struct {
		name string
		try  func(context.Context) (Verdict, string)
	}{
		{"state", t.state}, {"key", t.key}, {"clock", t.clock}, {"broker", t.broker}, {"sonars", t.sonars},
		{"beams", t.beams}, {"battery", t.charge}, {"energy", t.model}, {"position", t.position}, {"deep sleep", t.deepSleep},
	} {
		limited, cancel := context.WithTimeout(ctx, t.timeout)
		verdict, text := part.try(limited)
		cancel()
		if ctx.Err() != nil {
			return
		}
		report(Finding{part.name, verdict, text})
	}
}

func failed(err error) (Verdict, string) { return Failed, err.Error() }

func (t *selfTest) state(context.Context) (Verdict, string) {
	if errors.Is(t.inUse, errRunning) {
		status, err := readStatus(t.State)
		switch {
		case err != nil:
			return Warned, fmt.Sprintf("another saraband-agent is using %s", t.State)
		case !status.Online:
			return Warned, fmt.Sprintf("an agent is running as process %d, and is not online: %s", status.PID, cmp.Or(status.Error, "no answer yet"))
		}
		return Passed, fmt.Sprintf("an agent is running as process %d, and is online", status.PID)
	}
	if t.inUse != nil {
		return failed(t.inUse)
	}
	probe, err := os.CreateTemp(t.State, "selftest.*")
	if err == nil {
		_, err = probe.WriteString("saraband\n")
		err = errors.Join(err, probe.Sync(), probe.Close(), os.Remove(probe.Name()))
	}
	if err != nil {
		return Failed, fmt.Sprintf("%v; the agent's account must be able to write to %s", err, t.State)
	}
	return Passed, t.State + " can be written"
}

func (t *selfTest) key(context.Context) (Verdict, string) {
	key, _, err := t.identity()
	if err != nil {
		return failed(err)
	}
	return Passed, fmt.Sprintf("node %q of testbed %q", key.Node, key.Testbed)
}

const setTheClock = "set it with `timedatectl set-ntp true` or `date -s`"

// clock checks the time against the validity of the key's CA certificate, so it needs no broker.
func (t *selfTest) clock(context.Context) (Verdict, string) {
	key, _ := keyfile.Load(t.Key) // the key check reports any error
	authorities := keyfile.Certificates(key.CA)
	now := t.now().UTC().Format(time.DateTime) + " UTC"
	if len(authorities) == 0 {
		return Skipped, "it reads " + now + ", and there is no certificate to check it against"
	}
	for _, ca := range authorities {
		if !t.now().Before(ca.NotBefore) && !t.now().After(ca.NotAfter) {
			return Passed, now + " is valid for TLS"
		}
	}
	return Failed, t.outOfDate("the CA's", authorities[0])
}

func (t *selfTest) outOfDate(whose string, c *x509.Certificate) string {
	return fmt.Sprintf("the clock reads %s UTC, and %s certificate is valid from %s to %s, so TLS fails; "+
		"if the clock is wrong, %s; if it is right, renew the certificate",
		t.now().UTC().Format(time.DateTime), whose, c.NotBefore.Format(time.DateOnly), c.NotAfter.Format(time.DateOnly), setTheClock)
}

func (t *selfTest) broker(ctx context.Context) (Verdict, string) {
	key, uplink, err := t.identity()
	if err != nil {
		return Skipped, "it needs the key"
	}
	if uplink.TLS != nil {
		uplink.TLS.Time = t.now
	}
	// With no Last Will and nothing published, the planner's view of the node does not change.
	uplink.Name, uplink.Filters = "saraband-selftest", []string{key.Testbed.Commands(key.Node)}
	conn, err := link.Dial(ctx, uplink)
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return Failed, t.outOfDate("the broker's", invalid.Cert)
	} else if err != nil {
		return failed(err)
	}
	conn.Close()
	text := t.Broker + " accepts this node"
	if errors.Is(t.inUse, errRunning) {
		text += " (by a second connection with the running agent's key, which sent nothing)"
	}
	return Passed, text
}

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

// beams reads only the settings, so it cannot know how a run counts the node.
func (t *selfTest) beams(context.Context) (Verdict, string) {
	switch aim := sonar.Aim(t.Sonars); {
	case t.VirtualSonar:
		return Skipped, "the sonar is virtual"
	case aim.HasHeadings():
		return Passed, fmt.Sprintf("the sonars sense %v", aim)
	case !aim.Directional:
		return Skipped, "no beam_width is given, so the sonars are taken to sense all round"
	case aim.Mismatch(geom.Beams{}) != "":
		return Warned, "if a run gives this node no beams, " + aim.Mismatch(geom.Beams{})
	default:
		return Passed, "the beams are wide enough for a full circle, if they are spread evenly"
	}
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
	if m.PowersOff() {
		text += fmt.Sprintf(", %.4g powered off, and %.4g mAh to wake", m.Off, m.Wake())
	}
	switch {
	case !known:
		return Warned, unknownDraw
	case t.Battery.source() != modelled && t.Energy.B == nil && t.Energy.Board == "":
		return Warned, text + "; that leaves out the board itself, so give energy.board or run `saraband-agent calibrate`"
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

func (t *selfTest) deepSleep(ctx context.Context) (Verdict, string) {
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
	const ahead = 23 * time.Hour
	if alarm := t.DeepSleep.Alarm; len(alarm) > 0 {
		if err := t.DeepSleep.arm(ctx, ahead); err != nil {
			return failed(err)
		}
		return Passed, fmt.Sprintf("%s took an alarm %v ahead, which stays set; %s exists, and was not run", alarm[0], say.Duration(ahead), program)
	}
	clock := t.DeepSleep.clock()
	before, err := clock.read("wakealarm")
	if err != nil {
		return failed(err)
	}
	if err := cmp.Or(clock.arm(ahead), clock.setAlarm(before)); err != nil {
		return failed(err)
	}
	return Passed, fmt.Sprintf("the alarm of %s was set and restored; %s exists, and was not run", clock, program)
}
