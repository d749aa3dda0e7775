"""An analysis of one series, for people to read: in words (`text`) and as a picture (`plot`)."""
