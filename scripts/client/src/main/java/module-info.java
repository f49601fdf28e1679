module client {
    requires org.landfall;
}
