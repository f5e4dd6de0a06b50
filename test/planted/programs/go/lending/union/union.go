// Package union queries the catalogue that the region's libraries share.
package union

import (
	"encoding/xml"
	"errors"
	"net/http"
	"net/url"
)

type Title struct {
	Name     string   `xml:"name"`
	Branches []string `xml:"branch"`
	Terms    *struct {
		Days int `xml:"days,attr"`
		Fine int `xml:"fine,attr"`
	} `xml:"terms"`
}

func Fetch(isbn string) (title *Title, err error) {
	address := url.URL{Scheme: "http", Host: "127.0.0.1:8500", Path: "/titles/" + isbn}
	response, err := http.Get(address.String())
	if err != nil {
		return
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, errors.New("union: " + address.Path + ": " + response.Status)
	}
	err = xml.NewDecoder(response.Body).Decode(&title)
	return
}
