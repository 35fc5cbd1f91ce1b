package outbound

// fieldNames holds the fields that errors name, as the user must type them.
type fieldNames struct {
	overridableRequestHeaders, requestBodyType, responseBodyType, responseMaxBytes string
}

var (
	manifestFields = fieldNames{"overridableRequestHeaders", "requestBodyType", "responseBodyType", "responseMaxBytes"}
	jobFields      = fieldNames{"overridable_request_headers", "request_body_type", "response_body_type", "response_max_bytes"}
)
