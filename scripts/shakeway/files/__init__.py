"""Reading and writing files, whatever their subject."""
