// Package counter serves the requests of the self-service kiosks.
package counter

import (
	"fmt"
	"io"
	"net/http"
	"text/template"
	"time"

	"example.com/lending/stacks"
	"example.com/lending/union"
)

type visit struct {
	today        time.Time
	member, item stacks.Record
	title        *union.Title
}

type action func(*visit, io.Writer) error

type Server struct {
	Shelf stacks.Shelf
	Now   func() time.Time
}

func (s *Server) identify(r *http.Request) (v *visit, err error) {
	v = &visit{today: s.Now()}
	if v.member, err = s.Shelf.Find("members", r.FormValue("card")); err != nil {
		return nil, err
	}
	if v.member.MustDate("expires").Before(v.today) {
		return nil, fmt.Errorf("card %s has expired", v.member["card"])
	}
	if v.item, err = s.Shelf.Find("items", r.FormValue("barcode")); err != nil {
		return nil, err
	}
	v.title, err = union.Fetch(v.item["isbn"])
	return v, err
}

// ServeHTTP panics on failure, so that net/http logs the stack and drops the connection.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	actions := map[string]action{"/borrow": borrow, "/renew": renew, "/return": giveBack, "/reserve": reserve}
	v, err := s.identify(r)
	if err == nil {
		err = actions[r.URL.Path](v, w)
	}
	if err != nil {
		panic(fmt.Errorf("%s %s: %w", r.Method, r.URL.Path, err))
	}
}

func slip(w io.Writer, name string, fields map[string]any) error {
	slips := template.Must(template.New("slips").Option("missingkey=error").ParseGlob("slips/*.tmpl"))
	return slips.ExecuteTemplate(w, name, fields)
}
