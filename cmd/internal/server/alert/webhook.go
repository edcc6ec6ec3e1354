package alert

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"syscall"
	"time"

	"saraband/internal/hostname"
	"saraband/internal/input"
	"saraband/internal/say"
)

const webhookTimeout = 10 * time.Second

// chatEscaper keeps text from becoming a link or a mention. Slack reads the first three
// characters as markup, and its imitators also read @channel and Markdown's links.
var chatEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "@", "@\u200b", "](", "] (")

// Webhook returns a receiver that posts each message to address. The address is a secret,
// so no error holds any part of it.
func Webhook(address string) (Receiver, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return nil, input.Errorf("--alert-url: it is not a web address; write https://HOST/PATH")
	}
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.DialContext = hostname.Dial
	// Following a redirection could turn the POST into a GET, which would seem to succeed.
	client := &http.Client{
		Transport:     transport,
		Timeout:       webhookTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return func(ctx context.Context, a Alert) error {
		a.Text = chatEscaper.Replace(fmt.Sprintf("Saraband %s: %s", a.Testbed, a.Text))
		body, err := json.Marshal(a)
		if err != nil {
			return fmt.Errorf("%w: %w", errRejected, err)
		}
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
		if err != nil {
			return withoutAddress(err)
		}
		request.Header.Set("Content-Type", "application/json")
		response, err := client.Do(request)
		if err != nil {
			return withoutAddress(err)
		}
		defer response.Body.Close()
		switch code := response.StatusCode; {
		case code/100 == 2:
			return nil
		case code == http.StatusBadRequest, code == http.StatusRequestEntityTooLarge, code == http.StatusUnprocessableEntity:
			return fmt.Errorf("%w with status %d; check that --alert-url takes JSON with a \"text\"", errRejected, code)
		default:
			return fmt.Errorf("it answered with status %d; if that lasts, check --alert-url", code)
		}
	}, nil
}

// withoutAddress gives the cause of a failed request. The original error quotes the URL or its host.
func withoutAddress(err error) error {
	errno, isErrno := errors.AsType[syscall.Errno](err)
	_, unknown := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case unknown:
		return errors.New("its host name cannot be looked up")
	case untrusted:
		return errors.New("its certificate is not trusted, has expired or is for another host")
	case isErrno:
		return errno
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("it did not answer within %v", say.Duration(webhookTimeout))
	}
	return errors.New("it gave no HTTP answer; check the scheme and port of --alert-url")
}
