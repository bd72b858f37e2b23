"""`mibench audit`: runs a configuration together with controls that test where its score comes from. Private."""
