package agent

import (
	"strings"
	"testing"
	"time"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/wire"
)

// proxied is a proxy whose device has answered a survey.
type proxied struct {
	*Proxy
	t         *testing.T
	now       time.Duration
	telemetry *wire.Telemetry
}

func report(seq int64, radius geom.Metres) wire.Report {
	return wire.Report{Seq: seq, Reading: wire.Reading{Radius: radius, Charge: 10, Measured: true}}
}

func proxyHeader(step int) wire.Header {
	return wire.Header{Version: wire.Version, Run: "r", Epoch: 1, Round: 1, Step: step, Incarnation: 7}
}

func newProxied(t *testing.T) *proxied {
	p := &proxied{Proxy: NewProxy("n", 7, time.UnixMilli(1e12)), t: t}
	set := p.Command(0, &wire.Survey{
		Header: proxyHeader(0), Interval: wire.ToMillis(energy.Day), MinRadius: 2, MaxRadius: 6, Capacity: 99, Model: energy.Paper(), Report: true,
	})
	p.telemetry = p.believed(report(set.Seq, 1)).(*wire.Telemetry)
	return p
}

func (p *proxied) apply(step int, radius geom.Metres) *wire.Set {
	return p.Command(p.now, &wire.Apply{Header: proxyHeader(step), Radius: radius})
}

func (p *proxied) believed(r wire.Report) wire.Message {
	p.t.Helper()
	answers, set, err := p.Hear(p.now, r)
	if len(answers) != 1 || set != nil || err != nil {
		p.t.Fatalf("%+v gave %v, %v, %v", r, answers, set, err)
	}
	return answers[0]
}

func (p *proxied) doubted(r wire.Report) *wire.Set {
	p.t.Helper()
	answers, set, err := p.Hear(p.now, r)
	if len(answers) > 0 || err != nil {
		p.t.Fatalf("%+v gave %v, %v", r, answers, err)
	}
	return set
}

func TestAProxyOffersWhatTheReportedChargePaysFor(t *testing.T) {
	got := newProxied(t).telemetry
	if want := energy.Paper().Offer(10, energy.Day, 2, 6); got.Offered != want || want == 6 || !got.StandIn || !got.Measured ||
		got.Radius != 1 || got.Capacity != 99 || got.Activity != nil {
		t.Errorf("%+v, want an offer of %v m", got, want)
	}
}

func TestOnlyAnAnswerToACommandConfirmsIt(t *testing.T) {
	p := newProxied(t)
	first := p.apply(1, 4)
	second := p.apply(2, 4)
	if p.apply(1, 4) != nil {
		t.Error("an overtaken command was passed on")
	}
	p.doubted(report(0, 4))
	p.doubted(report(first.Seq, 4))
	if c := p.believed(report(second.Seq, 3)).(*wire.Confirm); c.Step != 2 || c.Radius != 3 {
		t.Errorf("%+v does not confirm what the device did", c)
	}
	p.doubted(report(second.Seq, 4))
}

func TestASlowDeviceMayAnswerAnyResend(t *testing.T) {
	p := newProxied(t)
	first := p.apply(1, 4)
	p.now += time.Second
	if ping := p.Command(p.now, &wire.Ping{}); ping.Radius == nil || *ping.Radius != 4 {
		t.Errorf("%+v would make the device ignore the radius on its way", ping)
	}
	if answers, _, _ := p.Hear(p.now, report(first.Seq, 4)); len(answers) != 2 {
		t.Errorf("%v is not a confirm and a status", answers)
	}
}

func TestAnAnswerGoesStale(t *testing.T) {
	p := newProxied(t)
	first := p.apply(1, 4)
	p.now += 2 * staleAfter
	p.apply(1, 4)
	p.doubted(report(first.Seq, 4))
}

func TestARestartOrAnOvertakingCommandIsNoticed(t *testing.T) {
	for _, restarted := range []bool{true, false} {
		p := newProxied(t)
		stray := p.apply(1, 0).Seq
		p.believed(report(p.apply(2, 4).Seq, 4))
		if restarted {
			stray = 0
		}
		question := p.doubted(report(stray, 0))
		if s := p.believed(report(question.Seq, 0)).(*wire.Status); question.Radius != nil || s.Reading.Radius != 0 || s.Step != 2 {
			t.Errorf("%+v led to %+v", question, s)
		}
	}
}

func TestARetainedReportProvesNothing(t *testing.T) {
	const ahead = 2e12 // of the new planner's clock
	p := &proxied{Proxy: NewProxy("n", 7, time.UnixMilli(1e12)), t: t}
	p.doubted(wire.Report{Offline: true})
	question := p.doubted(report(ahead, 4))
	p.doubted(report(ahead, 4))
	if p.Takes(0, &wire.Survey{}) || question.Seq <= ahead {
		t.Errorf("proven: %v; the question is %+v", p.Takes(0, &wire.Survey{}), question)
	}
	if p.believed(report(question.Seq, 4)); !p.Takes(0, &wire.Survey{}) {
		t.Error("an answer is no proof")
	}
}

func TestADeviceThatReportsTwiceIsNotAskedForEver(t *testing.T) {
	p := newProxied(t)
	asked := 0
	for set := p.apply(1, 4); set != nil && asked < 100; asked++ {
		p.believed(report(set.Seq, 4))
		set = p.doubted(report(set.Seq, 4))
	}
	if asked != 1+maxChecks {
		t.Errorf("it was asked %d times", asked)
	}
}

func TestADeviceThatRepeatsNoSeqIsNamed(t *testing.T) {
	p := newProxied(t)
	p.apply(1, 4)
	for range 2 { // as after a restart
		p.now += wire.Heartbeat
		p.doubted(report(0, 0))
	}
	if _, _, err := p.Hear(p.now+wire.Heartbeat, report(0, 0)); err == nil || !strings.Contains(err.Error(), `node "n": seq is 0`) {
		t.Error(err)
	}
}

func TestASlowDeviceIsNotAskedFasterThanItAnswers(t *testing.T) {
	p := newProxied(t)
	set := p.apply(1, 4)
	p.now += time.Second
	p.believed(report(set.Seq, 4))
	sent := 0
	for range 5 { // a new command, and its resends for two seconds
		if p.apply(2, 3) != nil {
			sent++
		}
		p.now += time.Second / 2
	}
	if sent != 2 {
		t.Errorf("it was sent %d sets, want one at once and one after twice its time", sent)
	}
}
