"""What only programs, labs and files of earlier releases need."""
