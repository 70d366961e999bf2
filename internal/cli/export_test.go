package cli_test

const sampleLog = "../../testdata/session-v1.jsonl"
