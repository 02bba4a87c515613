"""The ADM codec. It knows no other format."""
